-- RFC 2022 §5.4.3: after a soft redirect nobody joins again, so the servers hand the groups over.
local sim = require "atmcast"
local group = require "_group"

local p = sim.params { arch = sim.sweep { "mesh", "mcs" } }
local net = group.deploy(p.arch, 3, 1)
local member = net.hosts[1]
member:join(group.address)
member:join("224.2.2.1", { through = "224.2.2.9" })
sim.run_for(1)
net.hosts[3]:send(group.address, { bytes = 100, interval = 1 })
sim.run_for(1.5)

local since = sim.now()
net.marses[1]:redirect { to = net.marses[2], hard = false }
sim.expect_equal(group.heard(member, 300), 300)
sim.expect_equal(net.clients[1]:status().mars, net.marses[2].address)
sim.expect_equal(net.marses[1]:count "member_lost", 1, "the old server has let it go")
sim.expect_never { "MARS_JOIN", from = member, fields = { register = false }, since = since }
group.expect_listed(net.marses, "h1", "has its group")
group.expect_listed(net.marses, "h1", "has its block", "224.2.2.5")
sim.expect_equal(#net.marses[3]:map(group.address).servers, #net.mcses)

member:leave(group.address)
sim.run_for(1)
group.expect_listed(net.marses, "", "follows its leave")
sim.expect_converged()
