-- RFC 1112 §6.2: a packet's source is an address of its outgoing interface. So the flows that one
-- host sends by two interfaces both reach every network, and are both reserved for.
local sim = require "atmcast"
local net = require "_net"

local p = sim.params {
  group = sim.sweep { "224.1.1.1", "ff0e::1" },
  sender = sim.sweep { "host", "router" },
}
local group = p.group
local lans, members = net.lans(3)
local router = net.router("r1", nil, { lans[1], lans[2] }, { ipv6 = true })
net.router("r2", nil, { lans[2], lans[3] }, { ipv6 = true })
local sender, interfaces = router, {}
if p.sender == "host" then
  sender = sim.host("sender", lans[1])
  sender:attach(lans[3])
end
for _, agent in ipairs(sender.agents) do
  if agent.model == "lan" then interfaces[#interfaces + 1] = agent end
end
for _, member in ipairs(members) do
  member:join(group)
end
sim.run_until(20)

local flows = {
  sender:send(group, { bytes = 100, interval = 0.1, via = interfaces[1] }),
  sender:send(group, { bytes = 300, interval = 0.2, via = interfaces[2] }),
}
local reservation = members[2]:reserve(group, { sender = sender })
sim.run_for(4.05)
for _, member in ipairs(members) do
  sim.expect_equal(member:received(group, sender), 41 + 21, member.name)
end
sim.expect_equal({ sim.metric "delivery_ratio", sim.metric "duplicates" }, { 1, 0 })

-- By source, the octets a second of each PATH that the host has, and how many requests it holds.
local function paths(host)
  local found = {}
  for _, path in ipairs(host:agent("rsvp"):paths()) do
    found[path.sender] = { path.tspec.rate, #path.reservations }
  end
  return found
end

local is_ipv6, number = group:find ":", tonumber(sender.ip:match "%d+$")
local first = is_ipv6 and sender.ip6 or sender.ip
local second = (is_ipv6 and "fd00::10:%x" or "10.16.0.%d"):format(number)
sim.expect_equal(reservation.state, "reserved")
sim.expect_equal(paths(members[2]), { [first] = { 8000, 1 }, [second] = { 12000, 1 } })
sim.expect_equal(paths(sender), paths(members[2]))

flows[1]:stop()
sim.run_for(1)
sim.expect_equal(paths(members[2]), { [second] = { 12000, 1 } })
sim.expect_converged()
