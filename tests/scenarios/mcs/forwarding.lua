-- RFC 2149 §3 and §3.1: multipoint VCs in and out, and frames pass unchanged, at a finite rate.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local net = cluster.deploy("mcs", 1, { options = { mcs = {
  forward_rate = "1Mbps", forward_time = "2ms", forward_queue = 4,
} } })
local mcs = net.mcses[1]
local member = peer.member("member", net.switch, net.mars)
local other_mcs = peer.mcs("other", net.switch, net.mars)
member:update(peer.JOIN, 1)
other_mcs:update(peer.MSERV, 1)

net.hosts[1]:send(cluster.group, { bytes = 988, count = 10 })
cluster.time_until(function() return #other_mcs.frames > 0 end, 1)
sim.run_for(0.015)
sim.expect_between(#member.frames, 1, 2, "each frame takes 8 ms and 2 ms")
sim.run_for(1)
sim.expect_equal({ #member.frames, mcs:count "overloaded" }, { 4, 6 })
sim.expect_equal(member.frames[1], other_mcs.frames[1], "it is what the sender sent")
sim.expect(other_mcs.calls[2].multipoint and member.calls[2].multipoint, "both VCs are multipoint")

local frame = member.frames[1]
member:connect(mcs)
member:ask(frame:sub(1, 20))
member:ask(frame:sub(1, 10) .. "\x86\xDD" .. frame:sub(13))
sim.expect_equal({ mcs:count "malformed", mcs:count "wrong_protocol" }, { 1, 1 })
member:ask(peer.TYPE_2 .. "SourceID\8\0\0\0" .. frame:sub(13))
sim.expect_equal(member.frames[5]:sub(1, 16), peer.TYPE_2 .. "SourceID")
