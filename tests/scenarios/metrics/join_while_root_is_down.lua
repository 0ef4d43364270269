-- A join that must pass a crashed server, further up the tree than the member's own, waits for it.
local sim = require "atmcast"
local p = sim.params { sends_from = sim.sweep { 15, 60 } }
local group, switches = "224.1.1.1", sim.topology.line { n = 3 }
local a, b = sim.host("a", switches[1]), sim.host("b", switches[3])
local servers = sim.deploy("hms", { hosts = { a, b }, groups = { group }, at = switches[1] })
sim.at(p.sends_from, function() a:send(group, { bytes = 200, interval = 0.1 }) end)
sim.run_until(40)
sim.fault.crash(servers.hms[1], { duration = 3 })
sim.run_until(41)
b:join(group)
sim.run_until(80)
local held = sim.metric "failover_join_s"
sim.expect(held >= 3 and held < 7, "the join was held for the crash and little more, not " .. held)
