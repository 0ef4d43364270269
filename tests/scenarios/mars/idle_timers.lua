-- RFC 2022 §5 and §5.1.3: idle VCs are released after 20 minutes, and come back on demand.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 2)
local sender, client = net.hosts[1], net.clients[1]
net.hosts[2]:join(cluster.group)
sim.run_for(1)
sender:send(cluster.group, { bytes = 100, interval = "5min", count = 2 })

local function counts()
  return { client:count "mars_vc_idle", client:count "vc_idle", #cluster.leaves(client) }
end
sim.run_for(20 * 60 - 1)
sim.expect_equal(counts(), { 0, 0, 1 })
sim.run_for(2)
sim.expect_equal(counts(), { 1, 0, 1 })
sim.run_for(5 * 60 - 2)
sim.expect_equal(counts(), { 1, 0, 1 })
sim.run_for(2)
sim.expect_equal(counts(), { 1, 1, 0 })

sender:send(cluster.group, { bytes = 100 })
sim.run_for(1)
sim.expect_equal(net.hosts[2]:received(cluster.group), 3)
sim.expect_equal(net.mars:count "member_registered", 2, "it stayed a member throughout")
