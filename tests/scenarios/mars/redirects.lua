-- RFC 2022 §5.4.3: a hard redirect rejoins and revalidates; a soft one only registers, at once.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { hard = sim.sweep { true, false } }
local net = cluster.deploy("mesh", 2, { mars = 2 })
local sender, successor = net.clients[1], net.marses[2]
cluster.stream(net)

net.mars:redirect { to = successor, hard = p.hard }
local wait = cluster.time_to_note(successor, "member_registered", 20)
sim.expect_between(wait, p.hard and 1 or 0, p.hard and 10.1 or 0.1)
sim.run_for(61)

sim.expect_equal({ net.mars:status().members, successor:status().members }, { 0, 2 })
sim.expect_equal(#successor:map(cluster.group).hosts, p.hard and 1 or 0)
sim.expect_equal(sender:count "revalidated", p.hard and 1 or 0)
sim.expect_equal(sender:count "soft_redirect", p.hard and 0 or 1)
sim.expect_equal(sender:count "control_vc_lost", 0)
sim.expect_equal(cluster.rate(net.hosts[2]), 10)
