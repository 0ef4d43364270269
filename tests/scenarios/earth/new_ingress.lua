-- A gateway sends nothing back to its ingress. When another takes over, the first is a member like
-- any other again, although the server's table has not changed.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local net = mlis.deploy { receivers = 1 }
local gateway, FOR_GATEWAY = net.sender, 0x45470001
local frame = "\xAA\xAA\3\0\0\0\8\0" .. (">BxI2I4BBxxc4c4"):pack(0x45, 20, 0, 9, 200,
  peer.ip "10.9.9.9", peer.ip(mlis.group))

local ingresses = {}
for i, name in ipairs { "first", "second" } do
  local client = peer.connect(name, net)
  client.send { op = 4, ranges = peer.range(mlis.group) }
  ingresses[i] = client.agent:multicast(gateway:agent("earth_client").address,
    { tag = FOR_GATEWAY })
end
sim.run_for(1)

for i, leaves in ipairs { "second", "first" } do
  ingresses[i]:send(frame)
  sim.run_for(3)
  sim.expect_equal(mlis.lanes(gateway), { [0] = leaves })
end
