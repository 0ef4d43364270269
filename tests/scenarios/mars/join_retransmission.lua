-- RFC 2022 §5.2.2: an update goes every 10 s; after five repeats the MARS has failed.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 2)
local host, client = net.hosts[2], net.clients[2]
cluster.stream(net)

sim.fault.drop { message = "MARS_LEAVE", from = host }
host:leave(cluster.group)
sim.expect_near(cluster.time_to_note(net.mars, "left", 30), 10, 0.02)

local joins = cluster.watch("MARS_JOIN", host)
sim.fault.drop { message = "MARS_JOIN", from = host, count = 6 }
host:join(cluster.group)
sim.expect_near(cluster.time_to_note(client, "mars_silent", 70), 60, 0.02)
sim.expect_equal(#joins(), 6)
for i = 2, 6 do
  sim.expect_near(joins()[i].sent - joins()[i - 1].sent, 10, 1e-9)
end
sim.expect(cluster.time_to_packet(host, 21), "it registers again, and the join gets through")
