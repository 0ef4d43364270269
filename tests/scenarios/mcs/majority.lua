-- RFC 2149 §5.5.1: a candidate needs half of the remaining MCSs; else the next one stands.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { case = sim.sweep { "1 of 2", "1 of 3", "2 of 3", "2 of 4" } }
local voters, remaining = tonumber(p.case:sub(1, 1)), tonumber(p.case:sub(-1))
local net = cluster.deploy("mcs", 1, { mcs = remaining + 2 })
for i = 3 + voters, remaining + 2 do
  sim.fault.crash(net.mcs_hosts[i])
end

sim.fault.crash(net.mcs_hosts[1])
sim.run_for(3.2)
local wins = 2 * voters >= remaining
sim.expect_equal(net.mcses[2]:status().role, wins and "active" or "retired")
sim.expect_equal(net.mcses[3]:status().role, wins and "standby" or "candidate")
sim.expect_equal(#net.mars:map(cluster.group).servers, wins and 1 or 0)
