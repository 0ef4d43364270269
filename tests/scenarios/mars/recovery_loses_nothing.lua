-- RFC 2022 §5.4.1 and §5.5.1: while old and new CMIs are in use together, members that all send
-- lose none of each other's packets, and get none of their own.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params {
  arch = sim.sweep { "mesh", "mcs" },
  event = sim.sweep { "restart", "backup", "redirect" },
}
local switch, hosts, count = sim.switch "s", {}, 500
for i = 1, 4 do
  hosts[i] = sim.host("h" .. i, switch, { delay = "50ms" })
end
local marses = sim.deploy(p.arch, {
  hosts = hosts,
  groups = { cluster.group },
  mars = p.event == "restart" and 1 or 2,
}).mars
for _, host in ipairs(hosts) do
  host:join(cluster.group)
end
sim.run_until(5)
for _, host in ipairs(hosts) do
  host:send(cluster.group, { bytes = 40, interval = "90ms", count = count })
end
sim.run_until(10)

if p.event == "redirect" then
  marses[1].agents[1]:redirect(marses[2].agents[1])
else
  sim.fault.crash(marses[1], { duration = p.event == "restart" and "500ms" or nil })
end
sim.run_until(55)
sim.expect_equal(sim.metric "delivered", 4 * 3 * count)
for _, host in ipairs(hosts) do
  sim.expect_equal(host.agents[1]:count "reregistered", 1)
  sim.expect_equal(host:received(cluster.group, host), 0, "its own packets")
end
