-- RFC 2022 §5.4.3 and §7.4: until a soft redirect succeeds, members and MCSs use the current MARS.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { answers = sim.sweep { true, false } }
local net = cluster.deploy("mcs", 2, { mars = 2 })
local target, mcs = net.marses[2], net.mcses[1]
local hang = sim.fault.hang(target.host)

net.mars:redirect { to = target, hard = false }
sim.run_for(1)
mcs:serve "224.2.2.2"
cluster.stream(net)
sim.expect_equal(cluster.rate(net.hosts[2]), 10, "joins and requests are answered")
sim.expect_equal(#net.mars:map("224.2.2.2").servers, 1)
sim.expect_equal({ mcs:status().state, mcs:status().mars }, { "redirecting", net.mars.address })

if p.answers then
  hang:clear()
end
sim.run_for "3min"
for _, agent in ipairs { mcs, net.clients[1] } do
  sim.expect_equal(agent:status().mars, (p.answers and target or net.mars).address)
  sim.expect_equal(agent:count "reregistered", 0, "a failed redirect is no failure of its MARS")
end
