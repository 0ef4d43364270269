-- RFC 2205 §3.10 and Appendix B: what the MIS answers to requests that are wrong.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local net = mlis.stream { receivers = 1 }
local client = peer.connect("peer", net)
client.send { op = 4, ranges = peer.range(mlis.group) }

local function resv(change)
  local answer = client.send(peer.rsvp(client.host, net.server.ip, 2, table.concat {
    peer.object(1, 1, peer.ip(change.group or mlis.group) .. "\17\0\19\140"),
    peer.object(3, 1, peer.ip(client.host.ip) .. "\0\0\0\0"),
    peer.object(5, 1, (">I4"):pack(30000)),
    change.extra or "",
    peer.object(8, 1, (">I4"):pack(change.style or 0x0A)),
    peer.bucket(9, 5, change.rate or 100),
    peer.object(10, 1, peer.ip(change.sender or net.sender.ip) .. "\0\0\0\0"),
  }))
  return answer and { answer.type, answer.fields.code, answer.fields.value }
end

sim.expect_equal(resv { group = "224.9.9.9" }, { "RESV_ERR", 3, 0 })
sim.expect_equal(resv { sender = "10.9.9.9" }, { "RESV_ERR", 4, 0 })
sim.expect_equal(resv { style = 0x09 }, { "RESV_ERR", 6, 0 })
sim.expect_equal(resv { extra = peer.object(100, 1, "") }, { "RESV_ERR", 13, 100 * 256 + 1 })
sim.expect_equal(resv { extra = peer.object(15, 9, "abcd") }, { "RESV_ERR", 14, 15 * 256 + 9 })
sim.expect_equal(resv { rate = -1 }, { "RESV_ERR", 21, 3 })
sim.expect_equal(net.mis:table(mlis.group).qos, {})

sim.expect_equal(resv { extra = peer.object(130, 1, "abcd") }, nil, "this class may be ignored")
sim.expect_equal(net.mis:table(mlis.group).qos[1].level, 1)
