-- RFC 2022 §5.1.3: causes 37, 41, 49 and 51 are retried after 5 to 10 s, doubling; no others are.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { cause = sim.sweep { 37, 41, 49, 51, 3, 47 }, leaf = sim.sweep { 2, 3 } }
local net = cluster.deploy("mesh", 3)
local sender, refused, other = net.clients[1], net.hosts[p.leaf], net.hosts[5 - p.leaf]

-- Leaf 2 is the L_MULTI_RQ, and leaf 3 an L_MULTI_ADD.
sim.fault.reject { from = net.hosts[1], to = refused, cause = p.cause, count = 3 }
cluster.stream(net)
sim.expect_equal(other:received(cluster.group), 11, "the VC opens without the refused leaf")

if p.cause == 3 or p.cause == 47 then
  sim.run_for "2min"
  sim.expect_equal({ sender:count "leaf_failed", sender:count "leaf_retried" }, { 1, 0 })
  sim.expect_equal(#cluster.leaves(sender), 1)
else
  local first = 1.05 + cluster.time_to_note(sender, "leaf_retried", 11)
  sim.expect_between(first, 5, 10.1)
  sim.expect_near(cluster.time_to_note(sender, "leaf_retried", 21), 2 * first, 0.15)
  sim.expect_near(cluster.time_to_packet(refused, 41), 4 * first, 0.4)
end
