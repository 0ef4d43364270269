-- §5.3, second case: a switch moves with its server and users, and the switch that hangs on it.
local sim = require "atmcast"
local army = require "_army"

local net = army.build()
local far = net:add_user("far", "a2")
table.insert(net.receivers, far)
net:start(army.wide)
local since, address = sim.now(), army.user(far).address
net.a:move(net.h)
sim.run_for(2)

sim.expect(army.user(far).address ~= address, "what hangs on the switch has a new address")
sim.expect_sequence {
  { "SERVER-REGISTER", from = net.m1, to = net.H, since = since },
  { "MC-SER-JOIN", from = net.H, to = net.m1 },
}
sim.expect_count({ "USER-ADDR-CHANGE", to = net.m1, since = since }, 3)
sim.expect_count({ "USER-REGISTER", since = since }, 0)
net:expect_heard_by(net.receivers)

sim.run_for(army.recovery_period)
sim.expect_sequence {
  { "SERVER-DEREGISTER", from = net.G, to = net.top, since = since, after = army.recovery_period },
}
sim.expect_equal(#net.top:status().servers, 6, "the top still knows it, under its new parent")
net:expect_whole()
