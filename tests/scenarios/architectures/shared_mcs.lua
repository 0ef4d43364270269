-- The bundled example shares the senders of two groups, and survives lost messages and a server.
local sim = require "atmcast"
dofile "../../../scenarios/architectures/shared_mcs.lua"
local p = sim.params { fault = sim.sweep { "crash", "hang" } }
local groups, switch, hosts = { "224.1.1.1", "224.1.1.2" }, sim.switch "s", {}
for i = 1, 6 do
  hosts[i] = sim.host("h" .. i, switch)
end
local servers = sim.deploy("shared_mcs", { hosts = hosts, servers = 3 }).mcs

sim.run_until(3)
sim.fault.drop { message = "REPORT", from = hosts[1], count = 4 }
sim.fault.corrupt { message = "REPORT", from = hosts[2], octet = 9, mask = 1 }
for i, host in ipairs(hosts) do
  host:join(groups[i % 2 + 1])
end
sim.run_until(7)
local flows = {}
for i, host in ipairs(hosts) do
  flows[i] = host:send(groups[i % 2 + 1], { interval = 0.25 })
end
sim.run_until(10.1)
for i, host in ipairs(hosts) do
  sim.expect_equal(host:received(groups[i % 2 + 1]), 2 * flows[i].sent, host.name .. " hears two")
end
sim.expect_equal(sim.metric "server_vcs", 2 + 2, "a third of the senders, and a tree a group")
sim.expect_equal(sim.metric "member_vcs", 1 + 3, "a VC to one server, and a leaf of each")

sim.fault[p.fault](servers[1])
sim.run_until(20)
if p.fault == "hang" then
  sim.expect_between(sim.metric "failover_detection_s", 3, 4, "three reports, a second apart")
end
sim.expect_between(sim.metric "failover_s", 0, p.fault == "hang" and 4.5 or 0.5)
for i, host in ipairs(hosts) do
  sim.expect_equal(host:agent("lua"):count "changed_server", i % 3 == 1 and 1 or 0, host.name)
end

hosts[1]:leave(groups[2])
hosts[1]:join(groups[1])
sim.expect_equal(select("#", sim.expect_converged()), 1, "convergence is judged, and not excused")
