-- A message on a multipoint VC counts once, and is struck at every leaf or only at `to`.
local sim = require "atmcast"
local switch = sim.switch("s")
local got = { {}, {} }
local leaves = {}
for i = 1, 2 do
  leaves[i] = sim.host("leaf" .. i, switch):add("lua", {
    on_frame = function(_, octets) table.insert(got[i], octets:byte(-1)) end,
  })
end
local root = sim.host("root", switch)
local vc = root:add("lua", {}):multicast(leaves[1].address)
vc:add(leaves[2].address)
sim.run_until(1)

-- RFC 2022 §4.3: LLC/SNAP, and a fixed header with the operation 4. Our number comes last.
local head = "\xAA\xAA\x03\x00\x00\x5E\x00\x03"
  .. string.pack(">I2I2c5c3I2I2I2", 15, 0x800, "", "", 0, 0, 4)
  .. ("\0"):rep(14)

local function expect_of_four(first, second)
  got[1], got[2] = {}, {}
  for number = 1, 4 do
    vc:send(head .. string.char(number))
    sim.run_for(1)
  end
  sim.expect_equal(got, { first, second })
end

sim.fault.drop { message = "MARS_LEAVE" }
sim.fault.drop { message = "MARS_JOIN", from = leaves[1] }
sim.fault.drop { message = "MARS_JOIN", nth = 2, count = 2 }
expect_of_four({ 1, 4 }, { 1, 4 })

sim.fault.drop { message = "MARS", to = leaves[2] }
expect_of_four({ 1, 2, 3, 4 }, { 2, 3, 4 })

sim.fault.delay { from = root, to = leaves[1], by = 1.5 }
expect_of_four({ 2, 1, 3, 4 }, { 1, 2, 3, 4 })

sim.fault.duplicate { from = root, nth = 3 }
expect_of_four({ 1, 2, 3, 3, 4 }, { 1, 2, 3, 3, 4 })

sim.fault.corrupt { to = leaves[2], octet = #head + 1, mask = 0x80 }
expect_of_four({ 1, 2, 3, 4 }, { 129, 2, 3, 4 })
