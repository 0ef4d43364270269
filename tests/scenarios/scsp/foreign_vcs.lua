-- RFC 2334 §2.1 and §2.3: a neighbour's calls have no tag of ours. It may send on a VC of its own
-- beside ours, or on a multipoint one, and share a VC with other protocols and server groups.
local sim = require "atmcast"
local group = require "_group"
local peer = require "_peer"

local p = sim.params { vc = sim.sweep { "its own", "both call", "multipoint" } }
local switch, answers = sim.switch "s", 0
local back
local other = sim.host("other", switch):add("lua", {
  on_call = function(vc) back = vc end,
  on_frame = function(_, frame) answers = answers + (frame:byte(10) == peer.REPLY and 1 or 0) end,
})
local mars = group.add_server(5, switch, { scsp_peers = p.vc == "both call" and { other } or {} })
local member = sim.host("h", switch):add "lua"
sim.run_for(0.1)
local own = other[p.vc == "multipoint" and "multicast" or "call"](other, mars.address)
sim.run_for(0.1)

local function send(vc, m)
  m.sender, m.receiver = 9, m.receiver or 5
  vc:send(peer.pack(m))
  sim.run_for(0.1)
end
local function expect_aligned(message)
  local neighbours = mars:sync().neighbours
  sim.expect_equal({ #neighbours, neighbours[1].alignment }, { 1, "aligned" }, message)
end

for _ = 1, 2 do
  send(own, { type = peer.HELLO })
end
local private = p.vc == "multipoint" and back or own
send(private, { type = peer.CA, flags = peer.M | peer.I | peer.O, ca_sequence = 1 })
send(private, { type = peer.CA, flags = peer.M, ca_sequence = 2 })
send(own, { type = peer.REQUEST, receiver = 0xFFFFFFFF,
  peer.Peer.records({ id = 9, agent = other }, member.address) })
sim.expect_equal(group.listed(mars), "h")
sim.expect_equal(answers, 1, "its records are acknowledged")

-- NHRP's keys may have any length (B.2.0.2). RFC 1483 §4.1 lets ATMARP share the VC too.
send(own, { type = peer.REQUEST, protocol_id = 2, count = 1,
  tail = string.pack(">I2I2BBxxi4I8I4", 1, 24, 8, 4, 1, 7, 9) })
own:send "\xAA\xAA\x03\0\0\0\x08\x06 an ATMARP request"
sim.run_for(0.1)
expect_aligned "others' messages are no abnormal event"
sim.expect_equal(mars:count "scsp_wrong_group", 2)

if back then
  (p.vc == "multipoint" and own or back):release()
  sim.run_for(0.1)
  expect_aligned "one VC is enough"
end
