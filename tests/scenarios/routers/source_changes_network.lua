-- RFC 1112 §6.1: a host may send by any of its interfaces, and routers take it to the other networks.
local sim = require "atmcast"
local net = require "_net"

-- A chain, in which two routers join the last two LANs.
local lans, hosts = net.lans(5)
local routers = {}
for i, first in ipairs { 1, 2, 3, 4, 4 } do
  routers[i] = net.router("r" .. i, nil, { lans[first], lans[first + 1] })
end
local source, interfaces = sim.host("source", net.switch), {}
for i, lan in ipairs(lans) do
  interfaces[i] = source:attach(lan)
  hosts[i]:join(net.group)
end
sim.run_until(20)

local function expect_all_served(sender, via, ttl)
  local counts, flow = {}, sender:send(net.group, { interval = 0.5, via = via, ttl = ttl })
  sim.run_for(5.25)
  for i, host in ipairs(hosts) do
    counts[i] = host:received(net.group)
  end
  sim.run_for(5)
  flow:stop()
  for i, host in ipairs(hosts) do
    counts[i] = host:received(net.group) - counts[i]
  end
  sim.expect_equal(counts, { 10, 10, 10, 10, 10 })
end

-- Each step has the LAN and the TTL.
for _, step in ipairs { { 1 }, { 5 }, { 1, 8 }, { 2, 8 }, { 4, 4 }, { 5, 255 } } do
  expect_all_served(source, interfaces[step[1]], step[2])
end
for _, agent in ipairs(routers[2].agents) do
  if agent.model == "lan" then expect_all_served(routers[2], agent) end
end
