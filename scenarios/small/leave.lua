-- One host leaves a group that has traffic, for `atmcast explore small/leave --exhaustive 2`.
local sim = require "atmcast"
local cast = require "_cast"(false)

sim.at(2, function() cast.other:join(cast.group) end)
sim.chaos { from = 30, to = 33 }
sim.at(30.5, function() cast.other:leave(cast.group) end)
sim.run_until(33)
sim.expect_converged()
