-- RFC 2149 §5.5: when the second of three MCSs takes over, and when traffic really resumes.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { fault = sim.sweep { "crash", "hang" }, timers = sim.sweep { "1x3", "2x5" } }
local interval, factor = tonumber(p.timers:sub(1, 1)), tonumber(p.timers:sub(3))
local dead, slack = interval * factor, 0.05
local net = cluster.deploy("mcs", 2,
  { mcs = 3, options = { mcs = { hello_interval = interval, dead_factor = factor } } })
local second, third, receiver = net.mcses[2], net.mcses[3], net.hosts[2]
cluster.stream(net)

sim.run_until(10.55) -- the last HELLO went at 10 s
local struck = sim.now()
local mservs = cluster.watch("MARS_MSERV", net.mcs_hosts[2])
sim.fault[p.fault](net.mcs_hosts[1])
local outage = cluster.time_to_packet(receiver, 30)
sim.run_until(60)

local detected = p.fault == "crash" and struck or 10 + dead
sim.expect_equal(#mservs(), 1)
sim.expect_between(mservs()[1].sent, detected + dead, detected + dead + slack)
sim.expect_equal({ second:status().role, third:status().role, third:count "candidate" },
  { "active", "standby", 0 })
sim.expect_equal({ cluster.rate(receiver), sim.metric "duplicates" }, { 10, 0 })

if p.fault == "crash" then
  sim.expect_between(outage, 0, 0.1 + 2 * slack, "a mesh carries the group during the election")
  sim.expect_equal(cluster.leaves(net.clients[1]), { second.address })
else
  sim.expect_between(struck + outage, detected + dead, detected + dead + 0.1 + 2 * slack)
  sim.expect_equal(#net.mars:map(cluster.group).servers, 2, "the hung MCS stays in the map")
end
