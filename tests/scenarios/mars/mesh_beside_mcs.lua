-- RFC 2022 §5.1.4.1, §5.4.1 and §7.4: members join a new MARS before their MCS serves, so the
-- senders reach them both directly and through the MCS. Each takes every packet just once.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { fault = sim.sweep { "crash", "hang" } }
local slow = { reconnect_min = 10, rejoin_min = 10 }
local net = cluster.deploy("mcs", 3, { mars = 2, options = { mcs = slow } })
local count = 450
for _, host in ipairs(net.hosts) do
  host:join(cluster.group)
end
sim.run_until(5)
for _, host in ipairs(net.hosts) do
  host:send(cluster.group, { bytes = 100, interval = 1, count = count })
end
sim.run_until(61.5)

-- The members notice a hang by a join, and the MCS only when it misses MARS_REDIRECT_MAP.
sim.fault[p.fault](net.mars_hosts[1])
for _, host in ipairs(net.hosts) do
  host:join "224.2.2.2"
end
sim.run_until(460)

for i, host in ipairs(net.hosts) do
  sim.expect(net.clients[i]:count "second_copy" > 0, "packets came by both ways")
  sim.expect_equal(host:received(cluster.group), 2 * count)
  sim.expect_equal(cluster.leaves(net.clients[i]), { net.mcses[1].address })
end
sim.expect_equal(sim.metric "duplicates", 0)
