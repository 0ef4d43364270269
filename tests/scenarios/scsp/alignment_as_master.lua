-- RFC 2334 §2.2: the higher ID leads, repeats its messages, and solicits what it lacks.
local sim = require "atmcast"
local group = require "_group"
local peer = require "_peer"

local dcs = peer.new(2)
local member = sim.host("h", dcs.switch):add "lua"
local heartbeat, registration, join = dcs:records(member.address)
local function summary(record)
  return { originator = record.originator, key = record.key, sequence = record.sequence }
end

local number = dcs:greet().ca_sequence
sim.expect_equal(dcs:ask { type = peer.CA, flags = peer.M | peer.I | peer.O, ca_sequence = 1 }, {},
  "a lower ID cannot lead")
sim.run_for(2 * group.RETRANSMIT)
sim.expect_count({ "SCSP_CA", to = dcs.host, fields = { initial = true, ca_sequence = number } }, 3)

local first = { type = peer.CA, flags = peer.O, ca_sequence = number, summary(heartbeat) }
local own = dcs:ask(first)[1]
sim.expect_equal({ own.master, own.initial, own.more, own.count }, { true, false, false, 1 })
sim.expect_equal(own.ca_sequence, number + 1)
sim.expect_equal(dcs:ask(first), {}, "a duplicate is discarded")

local empty = dcs:ask { type = peer.CA, flags = peer.O, ca_sequence = number + 1,
  summary(registration) }[1]
sim.expect_equal({ empty.ca_sequence, empty.count }, { number + 2, 0 }, "it polls for the rest")
local csus = dcs:ask { type = peer.CA, ca_sequence = number + 2, summary(join) }[1]
sim.expect_equal({ csus.type, csus.count }, { "SCSP_CSUS", 3 })
sim.expect_equal(dcs:state(), "bidirectional updating")

-- §2.2.3: only what is still missing is solicited again.
dcs:ask { type = peer.REQUEST, heartbeat, registration }
sim.run_for(group.RETRANSMIT)
sim.expect_equal(sim.messages("SCSP_CSUS")[2].fields.records,
  { { originator = 2, key = 2, sequence = 1, hops = 1, null = false } })
dcs:ask { type = peer.REQUEST, join }
sim.expect_equal(dcs:state(), "bidirectional aligned")
sim.expect_equal(group.listed(dcs.mars), "h")

-- §2.2.2, case 1.
local again = dcs:ask { type = peer.CA, flags = peer.M, ca_sequence = number + 3 }[1]
sim.expect(again.initial and again.ca_sequence ~= number, "a wrong M bit starts afresh")
