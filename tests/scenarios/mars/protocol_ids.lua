-- RFC 2022 §4.3.2 and §9: a protocol with only a long form gets a cluster; IPv4's is recognised.
local sim = require "atmcast"
local peer = require "_peer"

local switch = sim.switch "s"
local mars = sim.host("mars", switch):add("mars_server",
  { protocols = { "ipv4", "08-00-07-80-9b" } })
local me = peer.member("peer", switch, mars)
me:update(peer.JOIN, 1)

local function ask(pro, snap, m)
  m.pro, m.snap = pro, snap
  return me:ask(m)[1]
end

local reply = ask(0x80, "\0\0\0\8\0", { op = peer.REQUEST, tpa = peer.group(1) })
sim.expect_equal({ reply.op, reply.pro, reply.snap }, { peer.MULTI, 0x0800, "\0\0\0\0\0" })
reply = ask(0x0800, "noise", { op = peer.REQUEST, tpa = peer.group(1) })
sim.expect_equal({ reply.op, reply.snap }, { peer.MULTI, "\0\0\0\0\0" }, "a short form's SNAP")

local snap = "\8\0\7\x80\x9B"
sim.expect_equal(ask(0x80, snap, { op = peer.REQUEST, tpa = "abc" }), nil, "not registered for it")
ask(0x80, snap, { op = peer.JOIN, flags = peer.REGISTER })
sim.expect_equal(#me.calls, 2, "each protocol has its own ClusterControlVC")
ask(0x80, snap, { op = peer.JOIN, list = { "abc", "abz" } })
reply = ask(0x80, snap, { op = peer.REQUEST, tpa = "abm" })
sim.expect_equal({ reply.pro, reply.snap, reply.list }, { 0x80, snap, { me.address } })
sim.expect_equal(ask(0x80, snap, { op = peer.REQUEST, tpa = peer.group(1) }).op, peer.NAK)

sim.expect_equal(ask(0x86DD, "", { op = peer.JOIN, flags = peer.REGISTER }), nil)
sim.expect_equal(mars:count "wrong_protocol", 1)
