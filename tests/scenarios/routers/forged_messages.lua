-- A message with a right checksum must still follow the layout of docs/routers.md.
local sim = require "atmcast"
local net = require "_net"
local forger = require "_forger"

local cluster, lans = net.cluster("m", 1), net.lans(1)
local host, router = net.router("r", cluster, lans)
local forge, ip = forger.to(host), forger.ip

-- Returns how many more malformed messages, and neighbours, the router then has.
local function send(first_octet, rest, destination)
  local malformed, neighbours = router:count "malformed", #router:neighbours()
  local message = forger.with_checksum((">BxxxI4I4"):pack(first_octet, 0, 60000) .. rest, 2)
  forge(message, { protocol = 253, destination = destination or "224.0.0.4" })
  return { router:count "malformed" - malformed, #router:neighbours() - neighbours }
end

local HELLO, PRUNE, generation = 0x11, 0x12, "gen1"
local block, route = ip "224.0.0.0" .. ip "239.255.255.255", ip "10.9.9.9" .. ip(net.group)
for _, case in ipairs {
  { HELLO, "ge" },
  { HELLO, generation .. ip "10.0.0.0" .. ip(net.group) },
  { HELLO, generation .. ip(net.group) .. ip "240.0.0.0" },
  { HELLO, generation .. ip "225.0.0.0" .. ip(net.group) },
  { PRUNE, route:sub(1, 6) },
  { PRUNE, route .. "more" },
  { PRUNE, ip "10.9.9.9" .. ip "10.9.9.8" },
} do
  sim.expect_equal(send(case[1], case[2]), { 1, 0 })
end

for _, first_octet in ipairs { 0x21, 0x10, 0x15 } do
  sim.expect_equal(send(first_octet, generation .. block), { 0, 0 }, "not its version or type")
  sim.expect_equal(send(first_octet, "ge"), { 0, 0 }, "and so not judged")
end
sim.expect_equal(send(HELLO, generation .. block, "224.0.0.5"), { 0, 0 }, "not to all routers")
sim.expect_equal(send(HELLO, generation .. block), { 0, 1 })
