-- One host joins a group that has traffic, for `atmcast explore small/join --exhaustive 2`.
local sim = require "atmcast"
local cast = require "_cast"(false)

sim.chaos { from = 30, to = 33 }
sim.at(30.5, function() cast.other:join(cast.group) end)
sim.run_until(33)
sim.expect_converged()
