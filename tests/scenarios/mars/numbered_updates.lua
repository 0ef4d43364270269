-- RFC 2022 §5.2.2: with a scheme for mar$flags.sequence, a copy must have a number of this update.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 1, { repairs = true })
local host, client = net.hosts[1], net.clients[1]

local function change(verb)
  host[verb](host, cluster.group)
  sim.run_for "10ms"
end

for _ = 1, 130 do
  change "join"
  change "leave"
end
sim.expect_equal(client:count "confirmed", 260, "the numbers wrap round")
sim.expect_equal(net.mars:count "stale", 0, "and none seems old")

sim.fault.duplicate { message = "MARS_JOIN", to = host, by = 1 }
change "join"
change "leave"
sim.fault.drop { message = "MARS_JOIN", from = host }
change "join"
sim.run_for(2)
sim.expect_equal(client:status().unconfirmed, 1, "the earlier join's copy is not this one's")
sim.run_for(9)
sim.expect_equal(#net.mars:map(cluster.group).hosts, 1, "so it is sent again")
