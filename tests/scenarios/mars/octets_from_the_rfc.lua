-- A peer that knows only RFC 2022 registers, joins, resolves a group, and is sent to.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local net = cluster.deploy("mesh", 1)
local host, client = net.hosts[1], net.clients[1]
local me = peer.new("peer", net.switch):connect(net.mars)
local group = peer.group(1)

local copy = me:ask({ op = peer.JOIN, flags = peer.REGISTER })[1]
sim.expect_equal({ copy.afn, copy.pro, copy.op, copy.sha, copy.flags, copy.cmi, copy.public },
  { 0x000F, 0x0800, peer.JOIN, me.address, peer.REGISTER | peer.COPY, 2, false })

local join = me:update(peer.JOIN, 1, 1, peer.LAYER3GRP | 42)[1]
sim.expect_equal({ join.op, join.flags, join.list, join.msn, join.public },
  { peer.JOIN, peer.LAYER3GRP | peer.COPY | 42, { group, group }, copy.msn + 1, true })

host:join(cluster.group)
sim.run_for(1)
local multi = me:resolve(1)[1]
sim.expect_equal({ multi.op, multi.seqxy, multi.msn, multi.sha, multi.spa, multi.tpa, multi.list },
  { peer.MULTI, 0x8001, copy.msn + 2, me.address, "\10\9\9\9", group,
    { me.address, client.address } })

local nak = me:resolve(2)[1]
local request = peer.pack { op = peer.NAK, sha = me.address, spa = "\10\9\9\9", tpa = peer.group(2),
  chksum = true }
sim.expect_equal(nak.octets, request:sub(9), "a MARS_NAK is the request with another code")

host:send(cluster.group, { bytes = 100 })
sim.run_for(1)
sim.expect_equal(me.frames[1]:sub(1, 12), peer.TYPE_1 .. "\0\1\8\0", "Type #1, CMI 1, IPv4")
sim.expect_equal(#me.frames[1], 112)
