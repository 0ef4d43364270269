-- A leaf that cannot be added is tried again, with growing pauses.
local sim = require "atmcast"
local army = require "_army"

local net = army.build()
sim.fault.reject { from = net.G, to = net.m2, cause = 47, count = 3 }
net:start(army.wide)
sim.run_for(3)
sim.expect_equal(net.G:count("leaf_repaired"), 3)
net:expect_whole()
