-- §5.3: a server that booted with its link down still knows later that its switch has come along.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.wide)
sim.fault.cut(net.m2.host.link, { duration = 2 })
sim.fault.crash(net.m2.host, { duration = 1 })
sim.run_for(10)
net.b:move(net.h)
sim.run_for(army.recovery_period + 2)
sim.expect_equal(net.m2:status().parent, net.H.address)
sim.expect_equal(net.m2:count("left_domain"), 0, "it keeps its subtree")
net:expect_whole()
