-- A client that has moved to another server goes on calling the dead one, which holds up no join.
local sim = require "atmcast"
local p = sim.params { join_at = sim.sweep { 100, 500 } }
local group, switch = "224.1.1.1", sim.switch("s")
local hosts = { sim.host("a", switch), sim.host("b", switch), sim.host("c", switch) }
local servers = sim.deploy("earth", { hosts = hosts, groups = { group }, at = switch, mis = 2 })
sim.run_until(5)
hosts[2]:join(group)
hosts[1]:send(group, { bytes = 200, interval = 0.1 })
sim.run_until(20)
sim.fault.crash(servers.mis[1])
sim.run_until(p.join_at)
hosts[3]:join(group)
sim.run_for(10)
sim.expect(hosts[3]:received(group) > 0, "the late member is served")
sim.expect_equal(sim.metric "failover_join_s", 0, "failover_join_s")
