-- RFC 2149 §5.4 and §5.5.1: standbys take on the active MCS's timers, but elect on the defaults.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { interval = sim.sweep { 5, 0.25 } }
local net = cluster.deploy("mcs", 1, { mcs = 2 })
local active, standby = net.mcses[1], net.mcses[2]

active:hello { hello_interval = p.interval, dead_factor = 4 }
sim.run_for(20.1)
sim.expect_equal({ standby:status().hello_interval, standby:status().dead_factor,
  standby:status().role }, { p.interval, 4, "standby" })

sim.fault.hang(net.mcs_hosts[1])
sim.expect_near(cluster.time_to_note(standby, "hello_missed", 30), 4 * p.interval - 0.1, 0.02)
sim.expect_near(cluster.time_to_note(standby, "elected", 30), 1 * 3, 0.02)
