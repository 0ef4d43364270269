-- RFC 2334 §2.1 and §2.3: a neighbour of another implementation calls a MIS with no tag of ours.
local sim = require "atmcast"
local peer = require "_peer"

local p = sim.params { vc = sim.sweep { "call", "multicast" } }
local group, switch, back = "224.1.1.1", sim.switch "s", nil
local mis = sim.host("mis", switch):add("mis", { sync = "scsp", scsp_id = 5 })
local other = sim.host("other", switch):add("lua", { on_call = function(vc) back = vc end })
sim.run_for(0.1)
local own = other[p.vc](other, mis.address)
sim.run_for(0.1)

local function send(vc, m)
  m.sender, m.receiver, m.protocol_id = 9, 5, 0x45
  vc:send(peer.pack(m))
  sim.run_for(0.1)
end

send(own, { type = peer.HELLO })
send(own, { type = peer.HELLO })
send(back or own, { type = peer.CA, flags = peer.M | peer.I | peer.O, ca_sequence = 1 })
send(back or own, { type = peer.CA, flags = peer.M, ca_sequence = 2 })
sim.expect_equal(mis:sync().neighbours,
  { { address = other.address, id = 9, hello = "bidirectional", alignment = "aligned" } })

-- A heartbeat, and a member as docs/distributed-mars.md lays it out.
local member = string.pack(">BBBBc4I8", 0, 0, 24, 4, "\10\0\0\77", 1)
  .. other.address:rep(2) .. ("\224\1\1\1"):rep(2)
send(own, {
  type = peer.REQUEST,
  { originator = 9, sequence = peer.FIRST, key = peer.HEARTBEAT },
  { originator = 9, sequence = peer.FIRST, key = 1, body = member },
})
sim.expect_equal(mis:table(group).members, { "10.0.0.77" })
sim.expect_equal(mis:count "malformed", 0)
