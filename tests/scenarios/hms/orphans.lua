-- §5.3: orphans wait for the recovery period, and then register with the nearest server. An orphaned
-- server keeps the sessions that did not come from its parent.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.wide)
local own_group = "224.3.3.3"
net.m1:register_group(own_group)
net.r1:join(own_group)
local flow = net.source:send(own_group, { bytes = 100, interval = 0.1 })
sim.run_for(1)

local since = sim.now()
sim.fault.crash(net.G.host)
sim.fault.crash(net.m3.host)
sim.run_for(army.recovery_period - 0.1)
sim.expect_count({ type = { "SERVER-REGISTER", "USER-REGISTER" }, since = since }, 0)
sim.run_for(3.05)
sim.expect_equal(net.m1:status().parent, net.H.address)
sim.expect_equal(army.user(net.r3):status().parent, net.m1.address)
sim.expect_equal(army.user(net.r3):count("orphaned"), 1)
sim.expect_equal(net.r1:received(own_group), flow.sent, "the orphan's own session lost nothing")
sim.run_for(0.05)
net:expect_whole()
