-- RFC 2334 §2.3 and §2.4: sequence numbers are signed, and the newer record wins either way.
local sim = require "atmcast"
local group = require "_group"
local peer = require "_peer"

local dcs = peer.aligned()
local heartbeat, registration, join = dcs:records(sim.host("h", dcs.switch):add("lua").address)
local function send(sequence, state)
  local body = join.body:sub(1, 11) .. string.char(state) .. join.body:sub(13)
  local record = { originator = 9, key = 2, sequence = sequence, body = body }
  return dcs:ask({ type = peer.REQUEST, receiver = 0xFFFFFFFF, record })[1].records[1].sequence
end

dcs:ask { type = peer.REQUEST, registration }
sim.expect_equal(send(-1, 3), -1)
sim.expect_equal(group.listed(dcs.mars), "", "nothing counts before its server's heartbeat")
dcs:ask { type = peer.REQUEST, heartbeat }
sim.expect_equal(group.listed(dcs.mars), "h")
sim.expect_equal(send(0, 4), 0)
sim.expect_equal(group.listed(dcs.mars), "", "0 is newer than -1")
sim.expect_equal(send(-1, 3), 0, "an old record is answered with the cached one's summary")
sim.expect_equal(group.listed(dcs.mars), "")

-- An answer that is newer than the queued record is solicited.
local own = { originator = peer.MARS_ID, key = peer.HEARTBEAT, sequence = peer.FIRST }
local record = dcs:ask({ type = peer.CSUS, own })[1].records[1]
own.sequence = 100
sim.expect_equal(dcs:ask({ type = peer.REPLY, own })[1].type, "SCSP_CSUS")

-- B.2.0.2: it is the MARS's own, from before a restart, and is outdone by a constant.
record.sequence = 100
sim.expect_equal(dcs:ask({ type = peer.REQUEST, record })[2].records[1].sequence, 100 + 16)
