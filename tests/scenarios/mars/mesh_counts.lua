-- draft-ietf-ion-marsmcs-00, Appendix A: what n senders and m members cost in a mesh.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { n = sim.sweep { 2, 5, 9 }, senders_join = sim.sweep { true, false } }
local n, m = p.n, p.senders_join and p.n or 3
local net = cluster.deploy("mesh", n + m + 1)
local first_member, late = p.senders_join and 1 or n + 1, net.hosts[n + m + 1]

for i = first_member, first_member + m - 1 do
  net.hosts[i]:join(cluster.group)
end
sim.run_for(1)
for i = 1, n do
  net.hosts[i]:send(cluster.group, { bytes = 100, interval = 1, count = 3 })
end
sim.run_for(5)

local leaves = p.senders_join and n * (n - 1) or n * m
sim.expect_equal(sim.metric "data_vcs", n)
sim.expect_equal(sim.metric "data_leaves", leaves, "a sender is no leaf of its own VC")
sim.expect_equal(sim.metric "member_vcs", math.max(n, 1))
sim.expect_equal(sim.metric "server_vcs", 0)
sim.expect_equal(sim.metric "delivered", 3 * leaves, "packets waited for their VC")

late:join(cluster.group)
sim.run_for(1)
sim.expect_equal(sim.metric "data_leaves", leaves + n, "one join is a request at each sender")
