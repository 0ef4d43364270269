-- RFC 2022 §5.1.4.2 and §5.1.5: a missed update shows as a jump, also where the CSN wraps round.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { first = sim.sweep { 0, 0xFFFFFFFF - 3, 0xFFFFFFFF - 1, 0x7FFFFFFF - 3 } }
local net = cluster.deploy("mesh", 4, { options = { mars_server = { first_sequence = p.first } } })
local sender, stays, leaves, joins = net.clients[1], net.hosts[2], net.hosts[3], net.hosts[4]
stays:join(cluster.group)
leaves:join(cluster.group)
sim.run_for(1)
net.hosts[1]:send(cluster.group, { bytes = 100, interval = "100ms" })
sim.run_for(1.05)

sim.fault.drop { message = "MARS", to = net.hosts[1], count = 2 }
leaves:leave(cluster.group)
joins:join(cluster.group)
sim.run_for(20)
sim.expect_equal({ sender:count "sequence_jump", joins:received(cluster.group) }, { 0, 0 })

stays:join "224.9.9.9"
sim.expect_between(cluster.time_to_packet(joins, 20), 1, 10.3)
sim.expect_equal(cluster.leaves(sender), { net.clients[2].address, net.clients[4].address })
sim.expect_equal(sender:status().sequence, (p.first + 5) & 0xFFFFFFFF)
sim.expect_equal({ sender:count "sequence_jump", net.clients[2]:count "sequence_jump" }, { 1, 0 })
sim.expect_near(stays:received(cluster.group), sim.metric "sent", 1, "traffic went on meanwhile")
