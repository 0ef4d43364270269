-- With no standby, a crashed MCS gives way to a mesh at once; behind a hung one nothing ever flows.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { fault = sim.sweep { "crash", "hang" } }
local net = cluster.deploy("mcs", 2)
cluster.stream(net)

sim.fault[p.fault](net.mcs_hosts[1])
sim.run_for(p.fault == "crash" and 0.3 or "10min")
sim.expect_equal(cluster.rate(net.hosts[2]), p.fault == "crash" and 10 or 0)
sim.expect_equal(net.mars:count "mcs_lost", p.fault == "crash" and 1 or 0)
