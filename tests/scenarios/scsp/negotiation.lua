-- RFC 2334 §2.2.1 and §2.2.2: only the right CA settles who leads, and only the next one moves on.
local sim = require "atmcast"
local peer = require "_peer"

local p = sim.params { role = sim.sweep { "master", "slave" } }
local dcs = peer.new(p.role == "master" and 9 or 1)
local opening, OPENING = dcs:greet().ca_sequence, peer.M | peer.I | peer.O

local function state_after(flags, sequence, record)
  dcs:ask { type = peer.CA, flags = flags, ca_sequence = sequence, record }
  return dcs:state():match "%S+$"
end

local negotiating = dcs:state():match "%S+$"
if p.role == "slave" then
  sim.expect_equal(state_after(0, opening + 1), negotiating, "another sequence number")
  sim.expect_equal(state_after(OPENING, 70), negotiating, "the lower ID does not lead")
  sim.expect(state_after(0, opening) ~= negotiating, "it yields")
  return
end

sim.expect_equal(state_after(0, opening), negotiating, "the higher ID does not follow")
local summary = { originator = 9, key = 1, sequence = 1 }
sim.expect_equal(state_after(OPENING, 70, summary), negotiating, "an opening has no records")
for _, wrong in ipairs { { 0, 70 }, { 0, 71 }, { peer.M | peer.I, 71 } } do
  sim.expect(state_after(OPENING, 70) ~= negotiating, "it leads")
  sim.expect_equal(state_after(wrong[1], wrong[2]), negotiating, "wrong flags start it again")
end
state_after(OPENING, 70)
sim.expect_equal(state_after(peer.M, 71), "aligned")
sim.expect_equal(state_after(peer.M, 72), negotiating, "no summary may follow the last")
