-- Of a burst of one-cell packets, the nth arrives n + 1 cell times and two delays after it was sent.
local sim = require "atmcast"
local net = require "_direct"(1)

net.receivers[1]:join(net.group)
net.sender:send(net.group, { bytes = 40, count = 5000 })
sim.run_for(1)
sim.expect_near(sim.metric("latency_p50_s"), 0.002 + 2501e-6, "0.4%")
sim.expect_near(sim.metric("latency_p99_s"), 0.002 + 4951e-6, "0.4%")
