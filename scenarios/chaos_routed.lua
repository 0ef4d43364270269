-- Two clusters and three LANs, joined by five routers, for `atmcast explore chaos_routed`.
--
--   lan1 -- r1 -- east -- r2 -- west -- r3 -- lan2
--     \--- r4 --- lan3 --- r5 ---/
--
-- A host in a cluster and one on a LAN send a packet a second, while all come and go.
-- Under EARTH each cluster is an MLIS, and its hosts also reserve.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "mesh", "mcs", "earth" }, "the architecture of the clusters"),
  membership = sim.sweep({ "grouplist", "igmp" }, "how routers find members in a cluster"),
  repairs = sim.param(true, "whether the flaws of the clusters' specifications are repaired"),
}
local group = "224.1.1.1"
local options = { mrouter = { membership = p.membership } }

local switches = sim.topology.ring { n = 4 }
local hosts, routers, lans = {}, {}, {}
for i = 1, 5 do
  routers[i] = sim.host("r" .. i, switches[i % 4 + 1])
end
for i, cluster in ipairs { { "east", 1, 2 }, { "west", 2, 3, 5 } } do
  local name = cluster[1]
  local members = { sim.host(name .. 1, switches[i]), sim.host(name .. 2, switches[i + 2]) }
  table.move(members, 1, 2, #hosts + 1, hosts)
  for j = 2, #cluster do
    members[#members + 1] = routers[cluster[j]]
  end
  sim.deploy(p.arch, { hosts = members, groups = group, repairs = p.repairs, options = options })
end
for _, host in ipairs(p.membership == "igmp" and hosts or {}) do
  host:add("igmp")
end
for i = 1, 3 do
  lans[i] = sim.lan("lan" .. i)
  hosts[#hosts + 1] = sim.host("h" .. i, lans[i])
end
for i, attached in ipairs { { lans[1] }, false, { lans[2] }, { lans[1], lans[3] }, { lans[3] } } do
  sim.deploy("mrouter", { hosts = routers[i], lans = attached or nil, options = options })
end

sim.watch { reservations = "3min", message_rate = 10 }
sim.chaos {
  to = "4min",
  permanent = true,
  churn = hosts,
  changes = { "join", "send", p.arch == "earth" and "reserve" or nil },
  groups = { group, "224.1.1.2" },
}

local story = sim.random("story")
for i, host in ipairs(hosts) do
  if i == 1 or i == 6 then
    sim.at(5, function() host:send(group, { bytes = 200, interval = 1 }) end)
  end
  if i % 2 == 1 then
    sim.at(story:uniform(0, 20), function() host:join(group) end)
  end
end

for _, number in ipairs(p.arch == "earth" and { 3, 5, 7 } or {}) do
  hosts[number]:reserve(group, { sender = { hosts[1], hosts[6] }, rate = 1600 })
end

sim.run_until("4min")
sim.expect_converged()
