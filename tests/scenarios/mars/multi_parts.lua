-- RFC 2022 §5.1.1 and §5.1.2: a MARS_MULTI is 60 + 20n octets, and holds at most 456 addresses.
local sim = require "atmcast"
local peer = require "_peer"

local function addresses(count)
  local list = {}
  for i = 1, count do
    list[i] = string.pack(">Bc17I2", 0x47, "", i)
  end
  return list
end

local switch = sim.switch "s"
local mars = sim.host("mars", switch):add("mars_server", { mappings = {
  ["224.1.1.1"] = addresses(7), ["224.1.1.2"] = addresses(456), ["224.1.1.3"] = addresses(913),
} })
local me = peer.member("peer", switch, mars)

local function shapes(group)
  local list = {}
  for i, part in ipairs(me:resolve(group)) do
    list[i] = { part.seqxy, part.count, #part.octets }
  end
  return list
end

sim.expect_equal(shapes(1), { { 0x8001, 7, 60 + 20 * 7 } })
sim.expect_equal(shapes(2), { { 0x8001, 456, 9180 } })
sim.expect_equal(shapes(3), { { 1, 456, 9180 }, { 2, 456, 9180 }, { 0x8003, 1, 80 } })
sim.expect_equal(me:resolve(3)[3].list[1], addresses(913)[913])
