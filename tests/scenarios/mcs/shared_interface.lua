-- RFC 2149 §4: a MARS, two MCSs and a member share one interface, each with its own address.
local sim = require "atmcast"
local cluster = require "_cluster"

local switch = sim.switch "s"
local node, sender = sim.host("node", switch), sim.host("sender", switch)
local mars = node:add "mars_server"
local groups, mcses = { "224.1.1.1", "224.1.1.2" }, {}
node:add("mars_client", { mars = mars })
local client = sender:add("mars_client", { mars = mars })
for i, group in ipairs(groups) do
  mcses[i] = node:add("mcs", { mars = mars, groups = group })
  node:join(group)
end
sim.run_for(1)

for i, group in ipairs(groups) do
  sender:send(group, { bytes = 100, count = i })
  sim.run_for(1)
  sim.expect_equal({ node:received(group), cluster.leaves(client, group) },
    { i, { mcses[i].address } })
end
sim.expect_equal(mars:status().servers, 2)
