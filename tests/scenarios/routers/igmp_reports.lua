-- RFC 1112 Appendix I: one report answers a query, and a group without reports ages out.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(2)
local host, router = net.router("r", nil, lans)
local members = { hosts[2], sim.host("m2", lans[2]), sim.host("m3", lans[2]) }
sim.run_until(30)
for _, member in ipairs(members) do
  member:join(net.group)
  member:join("224.0.0.1")
end
sim.run_for("1ms")
sim.expect_count({ "IGMP_REPORT", to = host }, 3, "a join is reported at once")
sim.expect_equal(net.probe(hosts[1], members), { 10, 10, 10 })

sim.run_until(100)
local queries = {}
for i, query in ipairs(sim.messages { "IGMP_QUERY", to = hosts[2] }) do
  queries[i] = query.sent
end
sim.expect_equal(queries, { 0, 4, 8, 68 })
sim.expect_count({ "IGMP_REPORT", to = host, since = 68 }, 1, "the first report silences the rest")
sim.expect_never { "IGMP_REPORT", fields = { group = "224.0.0.1" } }
sim.expect_equal(hosts[2]:received("224.0.0.1"), 0, "applications see no IGMP")

-- Version 1, the type, a zero, the checksum and the group; with a TTL of 1.
local report = sim.messages({ "IGMP_REPORT", to = host, since = 68 })[1]
sim.expect(report.sent <= 78, "within D of the query")
sim.expect_equal(report.octets:sub(-8), "\x12\x00\x0c\xfd\xe0\x01\x01\x01")
sim.expect_equal(report.octets:byte(8 + 9), 1)
sim.expect_equal(sim.messages("IGMP_QUERY")[1].octets:sub(-8), "\x11\x00\xee\xff\0\0\0\0")

for _, member in ipairs(members) do
  member:leave(net.group)
end
sim.run_until(report.arrived + 2 * 60 + 20 - 0.001)
sim.expect_equal(#router:routes()[1].outputs, 1)
sim.run_for(0.002)
sim.expect_equal(#router:routes()[1].outputs, 0)
