-- RFC 2022 §10: an unknown TLV is skipped or drops its message, as its top two bits say.
local sim = require "atmcast"
local peer = require "_peer"

local switch = sim.switch "s"
local mars = sim.host("mars", switch):add "mars_server"
local me = peer.member("peer", switch, mars)
local null = "\0\0\0\0"

local function tlv(x)
  return string.pack(">I2I2c8", x << 14 | 0x3800, 5, "hello")
end

local function answered(tlvs, extoff)
  return #me:ask { op = peer.REQUEST, tpa = peer.group(1), tlvs = tlvs, extoff = extoff } == 1
end

sim.expect(answered(null), "the Null TLV alone")
sim.expect(answered(null, 56 + 3), "the low bits of mar$extoff are masked")
sim.expect(answered(tlv(0) .. tlv(3) .. null), "x = 0 and x = 3 are skipped")
sim.expect(not answered(tlv(0) .. tlv(1) .. tlv(2) .. null), "x = 1 stops the list")
sim.expect(not answered(tlv(2) .. null), "x = 2")
sim.expect(not answered(tlv(0)), "no Null TLV")
sim.expect_equal({ mars:count "unknown_tlv", mars:count "tlv_error", mars:count "malformed" },
  { 1, 1, 1 })

local group = peer.group(1)
local copy = me:ask({ op = peer.JOIN, list = { group, group }, tlvs = tlv(0) .. null })[1]
sim.expect_equal(copy.octets:sub(copy.extoff + 1), tlv(0) .. null, "a copy keeps its TLVs")
