-- RFC 2443 §5.4: a client that has moved, and deregisters at its new server, is gone from all.
local sim = require "atmcast"
local group = require "_group"
local peer = require "../mars/_peer"

local net = group.deploy("mesh", 3, 1)
local member = peer.member("member", net.switches[1], net.marses[1])
member:update(peer.JOIN, 1)
group.expect_listed(net.marses, "member", "has the join")

-- The first server has not noticed that it went.
member:connect(net.marses[2]):ask { op = peer.LEAVE, flags = peer.REGISTER }
sim.run_for(1)
group.expect_listed({ net.marses[2], net.marses[3] }, "", "has dropped the member")
