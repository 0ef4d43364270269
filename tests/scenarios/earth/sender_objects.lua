-- MIS draft §2.2, phase 8: a ResvErr from the sender deletes the QoS state of all its receivers.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local net = mlis.deploy { receivers = 1 }
local r1, sender = net.receivers[1], peer.connect("peer", net)
local host = sender.host
r1:join(mlis.group)
sender.send { op = 4 }

local head = peer.object(1, 1, peer.ip(mlis.group) .. "\17\0\19\140")
  .. peer.object(3, 1, peer.ip(host.ip) .. "\0\0\0\0")
local filter = peer.ip(host.ip) .. "\0\0\0\0"
sender.send(peer.rsvp(host, mlis.group, 1, head .. peer.object(5, 1, (">I4"):pack(30000))
  .. peer.object(11, 1, filter) .. peer.bucket(12, 1, 7500)))
r1:reserve(mlis.group, { sender = host })
sim.run_for(1)
local resv = sender.send {
  op = 6, group = mlis.group, source = host.ip,
  members = (">c20c4I4I4"):pack("", peer.ip(r1.ip), 3, 0),
}
sim.expect_equal(resv.type, "RESV")

sender.send(peer.rsvp(host, net.server.ip, 4, head
  .. peer.object(6, 1, peer.ip(host.ip) .. "\0\3\0\0")
  .. peer.object(8, 1, "\0\0\0\x0A") .. peer.bucket(9, 5, 7500) .. peer.object(10, 1, filter)))
sim.expect_equal(net.mis:table(mlis.group).qos, {})
sim.expect_count({ "RESV_ERR", to = r1, fields = { code = 3 } }, 1)
