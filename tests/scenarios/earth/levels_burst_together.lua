-- A packet goes on every level's VC at the same instant, and yet a short queue loses none of it.
local sim = require "atmcast"
local mlis = require "_mlis"
local net = mlis.deploy { receivers = 3, trunk = { rate = "10Mbps" }, switch = { queue = 32 } }
for i, receiver in ipairs(net.receivers) do
  receiver:join(mlis.group)
  receiver:reserve(mlis.group, { sender = net.sender, rate = i * 24480 })
end
net.sender:send(mlis.group, { bytes = 9180, interval = 1 })
sim.run_for(5.5)
sim.expect_equal(mlis.lanes(net.sender), { "r1", "r2", "r3" })

sim.reset_metrics()
sim.expect_equal(mlis.rate(net.receivers[3], 5), 5)
sim.expect_equal(sim.metric "cells_lost", 0)
