-- RFC 2334 B.2.0.2: a server that restarts takes back what it said before, with no wait for a flush.
local sim = require "atmcast"
local group = require "_group"

local net = group.deploy("mesh", 3, 2, { sync_graph = "chain" })
for _, host in ipairs(net.hosts) do
  host:join(group.address)
end
sim.run_for(70)

sim.fault.crash(net.mars_hosts[1], { duration = "1ms" })
sim.fault.crash(net.hosts[1])
net.hosts[2]:leave(group.address)
net.hosts[2]:join "224.2.2.2"
sim.run_for(10 + 10 + 1) -- RFC 2022 §5.4.1: to register again, and to join again

sim.expect(net.marses[1]:count "scsp_superseded" > 0, "it has found records of its own")
group.expect_listed(net.marses, "h3 h4 h5 h6", "has forgotten the old joins")
group.expect_listed(net.marses, "h2", "has the new one", "224.2.2.2")
sim.expect_equal(net.marses[3]:status().members, 5)
sim.run_for(2 * group.FLUSH)
sim.expect_equal(net.marses[3]:count "scsp_flushed", 0, "its new heartbeats count")
