-- A sender does not call itself, even if the table lists its address under another host's name.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local net = mlis.stream { receivers = 1 }
local client = peer.connect("peer", net)

local mistaken = { address = net.sender:agent("earth_client").address, host = client.host }
client.send(peer.earth(mistaken, { op = 4, ranges = peer.range(mlis.group) }))
sim.run_for(3)
sim.expect_equal(#net.mis:table(mlis.group).members, 2)
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r1" })
