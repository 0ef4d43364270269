-- RFC 2022 §4.3.3: a checksum is checked if it is not zero, and sent unless that is turned off.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local p = sim.params { checksum = sim.sweep { true, false } }
local net = cluster.deploy("mesh", 1, { options = { mars_server = { checksum = p.checksum } } })
local me = peer.member("peer", net.switch, net.mars)

local reply = me:ask({ op = peer.REQUEST, tpa = peer.group(1), chksum = true })[1]
sim.expect_equal(p.checksum and peer.checksum(reply.octets) or reply.chksum, 0)
sim.expect_equal(reply.chksum ~= 0, p.checksum)
sim.expect_equal(#me:ask { op = peer.REQUEST, tpa = peer.group(1), chksum = 0 }, 1)

sim.fault.corrupt { message = "MARS_JOIN", from = net.hosts[1], octet = 72, mask = 2 }
net.hosts[1]:join(cluster.group)
sim.expect_near(cluster.time_to_note(net.mars, "joined", 20), 10, 0.02)
sim.expect_equal({ net.mars:count "bad_checksum", net.mars:map("224.1.1.2").hosts }, { 1, {} })
