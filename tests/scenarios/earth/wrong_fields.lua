-- A message whose checksum is right, but which breaks a rule of docs/earth.md, is dropped whole.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local checksum = require("../mars/_peer").checksum
local net, r1 = mlis.stream { receivers = 1 }
local client = peer.connect("peer", net)
local JOIN, MULTI, NAK, RELAY, GROUPLIST_REPLY = 4, 2, 3, 7, 9
client.send { op = JOIN }

local function expect_counted(note, frame)
  local before = net.mis:count(note)
  client.send(frame)
  sim.expect_equal(net.mis:count(note), before + 1, note)
end

-- The message with other octets from `at` on, counted from 0 after LLC/SNAP.
local function changed(message, at, octets)
  local body = peer.earth(client.agent, message):sub(9)
  body = body:sub(1, at) .. octets .. body:sub(at + #octets + 1)
  body = body:sub(1, 4) .. "\0\0" .. body:sub(7)
  return "\xAA\xAA\x03\x00\x00\x5E\x00\x45" .. body:sub(1, 4) .. (">I2"):pack(checksum(body))
    .. body:sub(7)
end

local function range(first, last)
  return "\0\0\0\4" .. peer.ip(first) .. peer.ip(last)
end

local join = { op = JOIN, ranges = peer.range(mlis.group) }
for _, frame in ipairs {
  changed(join, 0, "\2"), -- the version
  changed(join, 6, "\33"), -- the mask's length
  changed(join, 32, "\0"), -- the host
  changed(join, 68, "more"),
  { op = JOIN, ranges = range("10.0.0.1", mlis.group) },
  { op = JOIN, ranges = range(mlis.group, "240.0.0.1") },
  { op = JOIN, ranges = range("224.1.1.2", mlis.group) },
  { op = JOIN, group = mlis.group, source = r1.ip },
  { op = 1, group = "10.0.0.1", source = r1.ip },
} do
  expect_counted("malformed", frame)
end
sim.expect_equal(net.mis:table(mlis.group).members, { r1.ip })

-- One level: its number, service (1 CBR, 2 VBR), flags, and peak, sustained and burst in cells.
local function with_level(number, service, pcr, scr, mbs)
  local ranges = (">I4I2xxI4I4I4"):pack(number, service, pcr, scr, mbs)
  local multi = { op = MULTI, group = mlis.group, source = r1.ip, ranges = ranges }
  return changed(multi, 48, "\0\0\0\1") -- no range, and one level
end
for _, level in ipairs {
  { 0, 1, 9, 0, 0 }, { 1, 0, 9, 5, 5 }, { 1, 1, 0, 0, 0 }, { 1, 1, 1 << 24, 0, 0 },
  { 1, 1, 9, 5, 0 }, { 1, 1, 9, 0, 5 }, { 1, 2, 9, 0, 5 }, { 1, 2, 9, 10, 5 }, { 1, 2, 9, 5, 0 },
  { 1, 2, 9, 5, 1 << 24 },
} do
  expect_counted("malformed", with_level(table.unpack(level)))
end

-- These are well formed, but not for a server to take from a client.
expect_counted("unexpected", with_level(1, 1, (1 << 24) - 1, 0, 0))
expect_counted("unexpected", with_level(1, 2, 9, 9, 1))
for _, op in ipairs { NAK, RELAY, GROUPLIST_REPLY } do
  expect_counted("unexpected", { op = op, group = mlis.group, source = r1.ip })
end
