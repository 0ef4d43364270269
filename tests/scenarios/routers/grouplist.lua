-- RFC 2022 §8.5: the MARS's list replaces IGMP queries, and costs members no VC.
local sim = require "atmcast"
local net = require "_net"

local cluster, lans, hosts = net.passive_members {}, net.lans(1)
local host, router = net.router("r", cluster, lans, { blocks = "224.1.0.0/16" })
sim.run_for(300)
sim.expect_count({ "IGMP_QUERY", to = cluster.hosts[1] }, 0)
sim.expect_equal(net.roots(cluster.hosts), 0)
sim.expect_equal(#sim.vcs { role = "data" }, 0)
sim.expect_equal(net.probe(hosts[1], { cluster.hosts[1] }), { 10 })
sim.expect_equal(
  sim.messages({ "MARS_GROUPLIST_REQUEST", from = host })[1].octets:sub(-8),
  "\224\1\0\0\224\1\255\255",
  "it asks about its own block"
)

for _, member in ipairs(cluster.hosts) do
  member:leave(net.group)
end
sim.run_for(5.1)
sim.expect_equal(router:routes()[1].outputs, {}, "the next list lacks the group")
