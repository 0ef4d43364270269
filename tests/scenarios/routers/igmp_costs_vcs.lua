-- RFC 2022 Appendix B: under plain IGMP, passive members open VCs only to report.
local sim = require "atmcast"
local net = require "_net"

local cluster = net.passive_members {}
local passive = { table.unpack(cluster.hosts, 2) }
cluster.hosts[1]:send(net.group, { bytes = 100, interval = 10 })
net.router("r", cluster, net.lans(1), { membership = "igmp" })
sim.run_for("15min")

-- Each of 17 queries picks one of eight: that three at most are ever picked has a chance of 3e-6.
sim.expect_between(net.roots(passive), 3, 7)
