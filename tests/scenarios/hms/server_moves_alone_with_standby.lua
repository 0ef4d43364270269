-- §5.3, third case: a server that leaves its domain hands its unit to a standby that is still there.
local sim = require "atmcast"
local army = require "_army"

local net = army.build({ standby = true }):start(army.wide)
net.m2.host:move(net.c)
sim.run_for(3)
sim.expect_equal(net.m2:status().role, "standby")
sim.expect_equal(net.m2_standby:status().parent, net.G.address)
sim.expect_equal(army.user(net.r2):status().parent, net.m2_standby.address)
net:expect_whole()
