-- RFC 2149 §5.4: with `doubt_timers`, a standby still follows the active MCS to much longer timers.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mcs", 1, { mcs = 2, repairs = true })
local active, standby = table.unpack(net.mcses)

active:hello { hello_interval = 60 }
sim.run_for(130)
sim.expect_equal({ standby:count "hello_missed", standby:status().hello_interval }, { 0, 60 })
sim.fault.hang(active.host)
sim.expect_near(cluster.time_to_note(standby, "hello_missed", 200), 3 * 60 - 10, 0.1)
