-- RFC 2149 §3.2 and §4.3: one MCS keeps a VC for each group, in IPv4 and IPv6; or each has its own.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { per_group = sim.sweep { false, true } }
local groups = { "224.1.1.1", "224.1.1.2", "ff05::2" }
local net = cluster.deploy("mcs", 4, { groups = groups, per_group = p.per_group })
for i, group in ipairs(groups) do
  net.hosts[i + 1]:join(group)
end
sim.run_for(1)
for i, group in ipairs(groups) do
  net.hosts[1]:send(group, { bytes = 100, count = i })
end
sim.run_for(1)

for i, group in ipairs(groups) do
  sim.expect_equal(net.hosts[i + 1]:received(group), i)
  sim.expect_equal(net.mars:map(group).servers, { net.mcses[p.per_group and i or 1].address })
end
sim.expect_equal({ #net.mcses, sim.metric "unwanted", sim.metric "data_vcs" },
  { p.per_group and 3 or 1, 0, 6 })
