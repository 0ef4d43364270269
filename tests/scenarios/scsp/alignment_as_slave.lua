-- RFC 2334 §2.2: the lower ID only answers, repeats its last answer, and starts afresh on a gap.
local sim = require "atmcast"
local peer = require "_peer"

local dcs = peer.new(9)
local function ca(flags, number, ...)
  return dcs:ask { type = peer.CA, flags = flags, ca_sequence = number, ... }
end
local OPENING, gone = peer.M | peer.I | peer.O, { originator = 9, key = 4, sequence = 8 }

dcs:greet()
local answer = ca(OPENING, 0xFFFFFFFF)
sim.expect_equal({ answer[1].master, answer[1].ca_sequence }, { false, 0xFFFFFFFF })
sim.expect_equal(ca(OPENING, 0xFFFFFFFF), answer, "a duplicate gets the same answer")
sim.run_for(10)
sim.expect_count({ "SCSP_CA", to = dcs.host }, 3, "it repeats nothing unasked")

sim.expect_equal(ca(peer.M | peer.O, 0)[1].ca_sequence, 0, "the number wraps")
sim.expect(ca(peer.M, 2)[1].initial, "case 6: a number was skipped")
sim.expect_equal(dcs:state(), "bidirectional negotiating")

ca(OPENING, 40)
answer = ca(peer.M, 41, gone)
sim.expect_equal({ answer[1].type, answer[2].type }, { "SCSP_CA", "SCSP_CSUS" })
sim.expect_equal(ca(peer.M, 41, gone), { answer[1] }, "it has kept its last message")

-- §2.3: a null record answers for an entry that is gone, in either direction.
gone.null = true
sim.expect_equal(dcs:ask({ type = peer.REQUEST, gone })[1].type, "SCSP_CSU_REPLY")
sim.expect_equal(dcs:state(), "bidirectional aligned")
gone.null = false
sim.expect_equal(dcs:ask({ type = peer.CSUS, gone })[1].records,
  { { originator = 9, key = 4, sequence = 8, hops = 1, null = true } })
