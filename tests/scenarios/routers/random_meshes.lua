-- On a random mesh of LANs, after any router's restart, each member gets each packet once.
local sim = require "atmcast"
local net = require "_net"

local random = sim.random("mesh")
local lans, hosts = net.lans(8)
local routers = {}
for i = 2, 16 do
  -- The first seven make a tree, and the others loops.
  local a = i <= #lans and i or random:integer(2, #lans)
  local options = { forward_time = random:integer(1, 50) / 1000 }
  routers[#routers + 1] =
    net.router("r" .. i, nil, { lans[a], lans[random:integer(1, a - 1)] }, options)
end
sim.run_until(20)

for _ = 1, 12 do
  local sender, expected = hosts[random:integer(1, #hosts)], {}
  local flow = sender:send(net.group, { bytes = 100, interval = 0.5 })
  sim.run_for(5)
  sim.fault.crash(routers[random:integer(1, #routers)], { duration = random:integer(1, 30) })
  for i, host in ipairs(hosts) do
    local joins = random:integer(0, 1) == 1
    host[joins and "join" or "leave"](host, net.group)
    expected[i] = joins and host ~= sender and 10 or 0
  end
  sim.run_for(45)
  flow:stop()
  sim.run_for(1)
  sim.expect_equal(net.probe(sender, hosts), expected)
end
