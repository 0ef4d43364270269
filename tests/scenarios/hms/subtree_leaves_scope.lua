-- §5.3: a server that leaves a group's scope clears that session, and its users follow it as guests.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.narrow)
net.b:move(net.h)
sim.run_for(4)
sim.expect_equal(#net.m2:status().sessions, 0)
sim.expect_equal(net.G:status().sessions[1].guests, 1)
net:expect_heard_by { net.r1, net.r2 }

net.b:move(net.g)
sim.run_for(army.recovery_period + 1)
sim.expect_equal(net.G:status().sessions[1].guests, 0, "back in scope, its own server serves it")
net:expect_heard_by { net.r1, net.r2 }
net:expect_no_leftovers()
