-- RFC 2022 §5.4.1: recovery disrupts no open VC, even if the sender recovers minutes before a member.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 3, { mars = 2 })
local sender, receiver, busy = table.unpack(net.hosts)
cluster.stream(net)
sim.run_until(61)

-- These two notice the hang by their joins; the receiver only when it has missed the maps.
sim.fault.hang(net.mars_hosts[1])
sender:join "224.2.2.2"
busy:join "224.2.2.2"
for _ = 1, 70 do
  sim.run_for(10)
  sim.expect_equal(#cluster.leaves(net.clients[1]), 2)
end
sim.expect(net.clients[1]:count "revalidated" >= 2, "once to add leaves, and once to drop them")
sim.expect_equal(cluster.rate(receiver), 10)
