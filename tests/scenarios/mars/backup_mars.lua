-- RFC 2022 §5.4.2: the first backup is tried at once, and each further MARS after a minute.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 1, { mars = 3 })
local client = net.clients[1]
net.hosts[1]:join(cluster.group)
sim.run_for(1)

local first_crash = sim.fault.crash(net.mars_hosts[1])
sim.expect_between(cluster.time_to_note(client, "reregistered", 30), 2, 20.2)
sim.run_for(10.1)
sim.expect_equal(net.marses[2]:map(cluster.group).hosts, { client.address })

sim.fault.crash(net.mars_hosts[2])
sim.fault.crash(net.mars_hosts[3])
for _, step in ipairs { { 3, 1 }, { 1, 1 }, { 2, 61 }, { 3, 61 }, { 1, 61 } } do
  sim.expect_between(cluster.time_to_note(client, "next_mars", 80), step[2], step[2] + 9.1)
  sim.expect_equal(client:status().mars, net.marses[step[1]].address)
end
first_crash:clear()
sim.expect_between(cluster.time_to_note(client, "reregistered", 80), 61, 70.2)
