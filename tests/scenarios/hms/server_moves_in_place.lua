-- §5.3, first case: the hierarchy stays, and SERVER-ADDR-CHANGE goes to the top.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.wide)
local since = sim.now()
net.m1.host:move(net.a2)
sim.run_for(2)

local record = { servers = { { level = 1, unit = 1, address = net.m1.address } } }
sim.expect_sequence {
  { "SERVER-ADDR-CHANGE", from = net.m1, to = net.G, since = since, fields = record },
  { "SERVER-ADDR-CHANGE", from = net.G, to = net.top, fields = record },
}
sim.expect_count({ type = { "SERVER-REGISTER", "SERVER-DEREGISTER" }, since = since }, 0)
sim.expect_equal(net.m1:status().users, 2, "its users have found it again")
net:expect_whole()
