-- When the sender's traffic changes, so do the levels and their VCs. When it ends, they go.
local sim = require "atmcast"
local mlis = require "_mlis"
local net, r1, r2 = mlis.stream()
local all, some = mlis.reserve(net, r1), mlis.reserve(net, r2, "60kbps")
sim.expect_equal(mlis.lanes(net.sender), { [3] = "r1 r2" })

local second = net.sender:send(mlis.group, mlis.flow)
sim.run_for(6)
sim.expect_equal(mlis.lanes(net.sender), { [2] = "r2", [3] = "r1" })
sim.expect_equal(mlis.vc(net.sender, 3).scr, 320)
sim.expect_equal({ all.state, some.state }, { "reserved", "reserved" })
sim.expect_near(mlis.rate(r1, 5), 100, 1)

second:stop()
net.flow:stop()
sim.run_for(3)
sim.expect_sequence { { "PATH_TEAR", from = net.sender }, { "PATH_TEAR", to = r1 } }
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r1 r2" })
sim.expect_equal({ all.state, net.mis:paths(), net.mis:table(mlis.group).qos },
  { "pending", {}, {} })
