-- RFC 2149 §4.3 and §4.4: packets for an empty group prompt a request every 5 to 10 s.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mcs", 2)
local mcs, receiver = net.mcses[1], net.hosts[2]
local requests = cluster.watch("MARS_REQUEST", net.mcs_hosts[1])
net.hosts[1]:send(cluster.group, { bytes = 100, interval = "100ms" })
sim.run_for(45)
sim.expect_between(#requests(), 4, 9)
for i = 2, #requests() do
  sim.expect_between(requests()[i].sent - requests()[i - 1].sent, 5, 10.11)
end

cluster.time_to_note(mcs, "held_down", 11)
receiver:join(cluster.group)
sim.expect_between(cluster.time_to_packet(receiver, 11), 0, 0.2, "a MARS_SJOIN opens it at once")
receiver:leave(cluster.group)
sim.run_for(1)
sim.expect_equal(cluster.leaves(mcs), {}, "a MARS_SLEAVE closes it")

sim.fault.drop { message = "MARS_SJOIN" }
receiver:join(cluster.group)
sim.expect_between(cluster.time_to_packet(receiver, 20), 0.2, 10.3, "a request finds the member")
