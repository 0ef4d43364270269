-- RFC 2334 B.2 and B.3: lengths and counts that do not fit make a message malformed.
local sim = require "atmcast"
local checksum = require("../mars/_peer").checksum
local peer = require "_peer"

local dcs = peer.aligned()
local heartbeat = dcs:records(dcs.agent.address)
local function pack(m)
  m.sender, m.receiver = 9, m.receiver == nil and peer.MARS_ID or m.receiver
  return peer.pack(m)
end

-- The frame with other octets from `at` on, counted from 0 after LLC/SNAP.
local function changed(frame, at, octets)
  local body = frame:sub(9, 8 + at) .. octets .. frame:sub(9 + at + #octets)
  body = body:sub(1, 4) .. "\0\0" .. body:sub(7)
  return peer.LLC .. body:sub(1, 4) .. (">I2"):pack(checksum(body)) .. body:sub(7)
end

local request, hello = pack { type = peer.REQUEST, heartbeat }, pack { type = peer.HELLO }
sim.expect_equal(dcs:ask(changed(request, 0, "\1"))[1].type, "SCSP_CSU_REPLY")
heartbeat.null = true
for i, frame in ipairs {
  changed(request, 6, "\0\4"), -- extensions that start within the fixed part
  changed(request, 16, "\5"), -- the sender's ID
  changed(request, 30, "\0\19"), -- the record
  changed(request, 32, "\5"), -- its key
  changed(request, 33, "\5"), -- its originator
  changed(pack { type = peer.HELLO, receiver = false }, 25, "\3"),
  changed(hello, 10, "\0\0"), -- DeadFactor
  pack { type = peer.HELLO, count = 1, tail = "\4ab" },
  pack { type = peer.REQUEST, heartbeat },
  pack { type = peer.REQUEST, extensions = "\0\0\0\1x" },
  pack { type = peer.REQUEST, extensions = "\0\0\0\0x" },
  pack { type = peer.REQUEST, count = 1, extensions = "\0\0\0\0" },
} do
  dcs:ask(frame)
  sim.expect_equal(dcs.mars:count "malformed", i)
end
