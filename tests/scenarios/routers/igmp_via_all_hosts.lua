-- RFC 2022 Appendix B: reports for any number of groups share the VC to the MCS of 224.0.0.1.
local sim = require "atmcast"
local net = require "_net"

local cluster, lans, hosts = net.cluster("m", 3, { groups = "224.0.0.1" }, "mcs"), net.lans(1)
local plain, thrifty, idle = table.unpack(cluster.hosts)
plain:add("igmp")
thrifty:add("igmp", { via_all_hosts = true })
idle:add("igmp")
net.router("r", cluster, lans, { membership = "igmp", blocks = "225.0.0.0/8" })
sim.run_until(20)
for i = 1, 5 do
  plain:join("225.1.0." .. i)
  thrifty:join("225.2.0." .. i)
end
sim.run_for(300)
sim.expect_equal(#sim.vcs { role = "data", root = plain }, 5)
sim.expect_equal(#sim.vcs { role = "data", root = thrifty }, 1)
sim.expect_equal(net.probe(hosts[1], { thrifty }, "225.2.0.5"), { 10 })

-- The price is that all members get them.
sim.expect_count({ "IGMP_REPORT", to = idle, fields = { sender = plain.ip } }, 0)
sim.expect(#sim.messages { "IGMP_REPORT", to = idle, fields = { sender = thrifty.ip } } >= 5)
sim.expect_equal(sim.metric("unwanted"), 0)
