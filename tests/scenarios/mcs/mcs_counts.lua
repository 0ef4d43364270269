-- draft-ietf-ion-marsmcs-00, Appendix A: what n senders and m members cost with an MCS.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { n = sim.sweep { 2, 5, 9 }, senders_join = sim.sweep { true, false } }
local n, m = p.n, p.senders_join and p.n or 3
local net = cluster.deploy("mcs", n + m + 1)
local first_member, late = p.senders_join and 1 or n + 1, net.hosts[n + m + 1]

for i = first_member, first_member + m - 1 do
  net.hosts[i]:join(cluster.group)
end
sim.run_for(1)
for i = 1, n do
  net.hosts[i]:send(cluster.group, { bytes = 100, interval = 1, count = 3 })
end
sim.run_for(5)

sim.expect_equal(sim.metric "data_vcs", n + 1)
sim.expect_equal(sim.metric "data_leaves", n + m)
sim.expect_equal(sim.metric "member_vcs", p.senders_join and 2 or 1)
sim.expect_equal(sim.metric "server_vcs", n + 1)
sim.expect_equal(sim.metric "delivered", 3 * n * (p.senders_join and m - 1 or m))
sim.expect_equal(net.clients[1]:count "reflected", p.senders_join and 3 or 0)

late:join(cluster.group)
sim.run_for(1)
sim.expect_equal(sim.metric "data_leaves", n + m + 1, "one join is one request")
