-- RFC 2022 Appendix B: a member with no VC answers 10 s late, or holds its report for 10 s. Either
-- way a sender answers first.
local sim = require "atmcast"
local net = require "_net"

local p = sim.params { passive = sim.sweep { "wait", "hold" } }
local cluster = net.passive_members { passive = p.passive }
local sender, passive = cluster.hosts[1], { table.unpack(cluster.hosts, 2) }
sender:send(net.group, { bytes = 100, interval = 10 })
sim.run_for(1)
local host, router =
  net.router("r", cluster, net.lans(1), { membership = "igmp", startup_queries = 1 })
sim.run_for("15min")
sim.expect_equal(net.roots(passive), 0)
sim.expect_equal(router:count("group_reported"), 1)

-- With only passive members the answer still comes, 10 s later than usual.
sender:leave(net.group)
local left = sim.now()
sim.run_for(90)
sim.expect_sequence {
  { "IGMP_QUERY", since = left, to = passive[1] },
  { "IGMP_REPORT", to = host, after = 10, within = 20.5 },
}
sim.expect_between(net.roots(passive), 1, 3)
sim.expect_equal(router:count("report_expired"), 0)
