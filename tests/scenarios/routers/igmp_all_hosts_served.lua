-- RFC 2022 Appendix B: with an MCS for 224.0.0.1, a member has one VC for all routers' queries.
local sim = require "atmcast"
local net = require "_net"

local mesh = net.passive_members { passive = "wait", report_delay = "1h" }
local served = net.cluster("n", 1, { groups = "224.0.0.1" }, "mcs")
served.hosts[1]:add("igmp")
sim.run_for(10)
for i = 1, 3 do
  net.router("r" .. i, { mesh, served }, nil, { membership = "igmp" })
end
sim.run_for(30)
sim.expect_equal(#sim.vcs { role = "data", leaf = mesh.hosts[1] }, 3)
sim.expect_equal(#sim.vcs { role = "data", leaf = served.hosts[1] }, 1)
sim.expect(served.hosts[1]:agent("igmp"):count("queried") >= 3, "and it does hear them")
