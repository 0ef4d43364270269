-- Two clusters and three LANs, joined by five routers, for `atmcast explore chaos_routed`.
--
--   lan1 -- r1 -- east -- r2 -- west -- r3 -- lan2
--     \--- r4 --- lan3 --- r5 ---/
--
-- A host in a cluster and one on a LAN send a packet a second, while the others come and go.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "mesh", "mcs" }, "the architecture of the clusters"),
  membership = sim.sweep({ "grouplist", "igmp" }, "how routers find members in a cluster"),
  repairs = sim.param(true, "whether the flaws of the clusters' specifications are repaired"),
}
local group = "224.1.1.1"

local switches = sim.topology.ring { n = 4 }
local hosts, clusters, lans = {}, {}, {}
for i, name in ipairs { "east", "west" } do
  local members = { sim.host(name .. 1, switches[i]), sim.host(name .. 2, switches[i + 2]) }
  clusters[name] = sim.deploy(p.arch, { hosts = members, groups = { group }, repairs = p.repairs })
  for _, member in ipairs(members) do
    if p.membership == "igmp" then member:add("igmp") end
    hosts[#hosts + 1] = member
  end
end
for i = 1, 3 do
  lans[i] = sim.lan("lan" .. i)
  hosts[#hosts + 1] = sim.host("h" .. i, lans[i])
end
for i, networks in ipairs {
  { clusters = clusters.east, lans = lans[1] },
  { clusters = { clusters.east, clusters.west } },
  { clusters = clusters.west, lans = lans[2] },
  { lans = { lans[1], lans[3] } },
  { clusters = clusters.west, lans = lans[3] },
} do
  networks.hosts = sim.host("r" .. i, switches[i % 4 + 1])
  networks.repairs, networks.options = p.repairs, { mrouter = { membership = p.membership } }
  sim.deploy("mrouter", networks)
end

sim.chaos { from = 0, to = "4min" }

local churn = sim.random("churn")
for i, host in ipairs(hosts) do
  if i == 1 or i == 6 then
    sim.at(5, function() host:send(group, { bytes = 200, interval = 1 }) end)
  end
  local time, joins = churn:uniform(0, 20), true
  repeat
    local change = joins and host.join or host.leave
    sim.at(time, function() change(host, group) end)
    time, joins = time + churn:uniform(1, 150), not joins
  until i % 2 == 1 or time > 240
end

sim.run_until("4min")
sim.expect_converged()
