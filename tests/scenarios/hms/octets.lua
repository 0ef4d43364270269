-- A peer that packs its octets from docs/hms.md is served, and what it gets wrong is counted.
local sim = require "atmcast"
local army = require "_army"

local net = army.build()

local function message(type, flags, fields)
  local function pack(checksum)
    return string.pack(">BBBBI4I2I2", 1, type, 0, flags, 77, 12 + #fields, checksum) .. fields
  end
  local sum, body = 0, pack(0) .. "\0"
  for at = 1, #body - 1, 2 do
    sum = sum + string.unpack(">I2", body, at)
  end
  return "\xAA\xAA\x03\0\0\0\x88\xB5" .. pack(0xFFFF - sum % 0xFFFF)
end

local answers = {}
local peer = sim.host("peer", net.a):add("lua", {
  on_frame = function(_, octets)
    local type, status = octets:byte(10, 11)
    answers[type] = { status = status, fields = octets:sub(21) }
  end,
})
local vc = peer:call(net.m1.address)
local function send(octets)
  sim.run_for(0.1)
  vc:send(octets)
  sim.run_for(0.1)
end

send(message(7, 1, string.pack(">BI4I8I2", 1, 9, 0, 0)))
sim.expect_equal(answers[8].status, 4, "a server of the same level is no child")
send(message(1, 1, string.pack(">BI4I2", 1, 0, 0)))
sim.expect_equal(answers[2].fields, string.pack(">BI4I4", 1, 1, 6000), "unit and hold time")

local query = message(21, 0, string.pack(">s1BBI4B", "\224\1\1\1", 0, 0, 0, 0))
send(query)
local scoped = string.pack(">s1BBI4", "\224\1\1\1", 3, 1, 1)
sim.expect_equal(answers[22].fields, scoped .. net.top.address .. "\0", "scope, server and route")

local malformed = {
  query:sub(1, -2),
  query .. "\0",
  query:sub(1, -2) .. "\1",
  message(99, 0, ""),
  message(21, 0, string.pack(">s1BBI4B", "\224\1\1\1", 1, 2, 1, 0)),
  message(21, 0, string.pack(">s1BBI4B", "\224\1\1\1", 0, 0, 0, 200)),
  ("\xFF"):rep(65535),
}
for _, octets in ipairs(malformed) do
  send(octets)
end
sim.expect_equal(net.m1:count("malformed"), #malformed)
send(message(33, 0, string.pack(">I4", 1000)))
sim.expect_equal(net.m1:count("unexpected"), 1, "a child sends no SERVER-HELLO")
