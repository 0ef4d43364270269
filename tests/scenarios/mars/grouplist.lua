-- RFC 2022 §5.3: the list has the groups with a layer 3 member, in parts if need be.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local net = cluster.deploy("mesh", 2, { options = { mars_server = { mtu = 140 } } })
local asker = net.clients[1]
local other = peer.member("peer", net.switch, net.mars)

local function list(range)
  asker:grouplist(range)
  sim.expect_equal(asker:status().grouplist, nil)
  sim.run_for(1)
  return asker:status().grouplist
end

other:update(peer.JOIN, 200)
other:update(peer.JOIN, 201, 210, peer.LAYER3GRP)
sim.expect_equal(list(), {}, "neither a plain join nor a block counts")

local groups = {}
for n = 1, 50 do
  groups[n] = "224.1.1." .. n
  net.hosts[2]:join(groups[n])
end
sim.run_for(1)
local replies = cluster.watch "MARS_GROUPLIST_REPLY"
sim.fault.drop { message = "MARS_GROUPLIST_REPLY", nth = 2 }
sim.expect_equal(list(), groups)
sim.expect_equal({ #replies(), asker:count "request_repeated" }, { 6, 1 }, "21, 21 and 8, twice")

net.hosts[2]:leave(groups[4])
sim.run_for(1)
sim.expect_equal(list { group = groups[3], through = groups[5] }, { groups[3], groups[5] })

local reply = other:ask({ op = peer.GROUPLIST_REQUEST,
  list = { peer.group(1), peer.group(2), peer.group(7), peer.group(9) } })[1]
sim.expect_equal({ reply.op, reply.seqxy, reply.sha, reply.list },
  { peer.GROUPLIST_REPLY, 0x8001, other.address, { peer.group(1), peer.group(2) } })
sim.expect_equal(other:ask { op = peer.GROUPLIST_REQUEST }, {}, "no pair, no answer")
