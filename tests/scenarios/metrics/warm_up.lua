-- After a reset, what was sent before it counts for nothing, even if it arrives later.
local sim = require "atmcast"
local net = require "_direct"(2)

net.receivers[1]:join(net.group)
net.sender:send(net.group, { interval = 1, count = 5 })
net.vc:drop(net.receivers[2].agents[1].address)
sim.run_until(3.001)
sim.reset_metrics()
sim.run_until(10)
sim.expect_equal({ sim.metric("sent"), sim.metric("delivered"), sim.metric("delivery_ratio") },
  { 2, 2, 1 })
sim.expect_equal(sim.metric("data_leaves"), 1, "peaks start from what is open")
