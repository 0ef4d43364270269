-- A group has one gateway, fixed by the first to ask: itself if it is a router, else its LIS's router.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local p = sim.params { first = sim.sweep { "host", "router" } }
local net = mlis.deploy { receivers = 1 }
local r1 = net.receivers[1]
r1:join(mlis.group)

-- With 30 bits of mask, m1 (10.0.0.4), m2 and the host share a LIS, which the sender is not in.
local m1, m2, host = peer.connect("m1", net), peer.connect("m2", net), peer.connect("host", net)
for _, router in ipairs { m1, m2 } do
  router.send { op = 4, flags = 2, ranges = peer.range(mlis.group) }
end
net.sender:send(mlis.group, { bytes = 100 })
sim.run_for(1)
sim.expect_equal(net.mis:table(mlis.group).gateway, nil)

local function ask(client)
  local is_router = client ~= host
  local answer = client.send {
    op = 1, flags = is_router and 2 or 0, group = mlis.group,
    source = is_router and "10.9.9.9" or host.host.ip,
  }.fields
  local told = { gateway = answer.gateway }
  for i, member in ipairs(answer.members) do
    told[i] = member.host
  end
  return told
end

ask(p.first == "host" and host or m2)
local gateway, other = m1, m2
if p.first == "router" then
  gateway, other = m2, m1
end
sim.expect_equal(ask(other), { gateway.host.ip, gateway = true })
sim.expect_equal(ask(gateway), { r1.ip, other.host.ip, gateway = false })
sim.expect_equal(ask(host), { r1.ip, m1.host.ip, m2.host.ip, gateway = false })

gateway.send { op = 5, flags = 2, sequence = 2, ranges = peer.range(mlis.group) }
sim.expect_equal(ask(other), { r1.ip, gateway = false })
sim.expect_equal(net.mis:table(mlis.group).gateway, other.host.ip)
