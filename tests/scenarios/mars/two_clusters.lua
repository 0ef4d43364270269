-- RFC 2022 §4.1, §5 and §8.6: two MARSs on one node, and a host with an interface in each cluster.
local sim = require "atmcast"
local cluster = require "_cluster"

local switch = sim.switch "s"
local node, both = sim.host("node", switch), sim.host("both", switch)
local hosts, interfaces = {}, {}
for i = 1, 2 do
  local mars = node:add "mars_server"
  hosts[i] = sim.host("h" .. i, switch)
  -- The order differs, so that each host has the CMI of the interface in the other cluster.
  hosts[i]:add("mars_client", { mars = mars, start = i == 1 and 0 or 1 })
  interfaces[i] = both:add("mars_client", { mars = mars, start = 0.5 })
  hosts[i]:join(cluster.group)
  both:join(cluster.group, { via = interfaces[i] })
end
sim.run_for(2)
sim.expect_equal({ interfaces[1]:status().cmi, interfaces[2]:status().cmi }, { 2, 1 })

hosts[1]:send(cluster.group, { bytes = 100, count = 1 })
hosts[2]:send(cluster.group, { bytes = 100, count = 2 })
both:send(cluster.group, { bytes = 100, count = 4, via = interfaces[2] })
sim.run_for(1)
sim.expect_equal({ both:received(cluster.group), hosts[1]:received(cluster.group),
  hosts[2]:received(cluster.group) }, { 3, 0, 4 })
