-- Every message that is cut short, or has a bit flipped, is counted and changes nothing.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local net, r1 = mlis.stream { receivers = 1 }
mlis.reserve(net, r1)
net.flow:stop()
local client = peer.connect("peer", net)
client.send { op = 4 }

local sent = 0
for _, type in ipairs { "EARTH_JOIN", "EARTH_REQUEST", "EARTH_QOS_NOTIFY", "PATH", "RESV" } do
  local octets = sim.messages({ type, to = net.server })[1].octets
  local ip_header = 4 * (octets:byte(9) & 0xF)
  for i = type:find "EARTH" and 1 or 8 + ip_header + 1, #octets - 1 do
    client.send(octets:sub(1, i))
    client.send(octets:sub(1, i) .. string.char(octets:byte(i + 1) ~ 0x10) .. octets:sub(i + 2))
    sent = sent + 2
  end
end
sim.expect_equal(net.mis:count "malformed", sent)

client.send { op = 2, group = mlis.group, source = r1.ip }
client.send(sim.messages({ "EARTH_JOIN", from = r1 })[1].octets)
sim.expect_equal(net.mis:count "unexpected", 2)
sim.expect_equal(net.mis:table(mlis.group).members, { r1.ip })
