-- RFC 2149 §4.2 and §4.3: packets are dropped until every member has been tried, or may be queued.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { packet_queue = sim.sweep { 0, 100 } }
local net = cluster.deploy("mesh", 2)
local slow = sim.host("slow", net.switch, { delay = "1s" })
slow:add("mars_client", { mars = net.mars })
local mcs = sim.host("mcs", net.switch):add("mcs",
  { mars = net.mars, packet_queue = p.packet_queue })
net.hosts[2]:join(cluster.group)
slow:join(cluster.group)
sim.run_for(15)

mcs:serve(cluster.group)
sim.run_for(0.1)
net.hosts[1]:send(cluster.group, { bytes = 100, interval = "100ms", count = 10 })
sim.run_for(1.5)
sim.expect_equal(net.hosts[2]:received(cluster.group), 0, "the slow member has not answered yet")
sim.run_for(3)
sim.expect_equal({ net.hosts[2]:received(cluster.group), mcs:count "queue_full" },
  p.packet_queue == 0 and { 0, 10 } or { 10, 0 })
