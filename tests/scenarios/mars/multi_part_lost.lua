-- RFC 2022 §5.1.1: a gap repeats the request at the last part, and a lost last part after 10 s.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { lost = sim.sweep { 1, 2, 3 } }
local net = cluster.deploy("mesh", 10, { options = { mars_server = { mtu = 140 } } })
for i = 2, 10 do
  net.hosts[i]:join(cluster.group)
end
sim.run_for(1)

local requests = cluster.watch "MARS_REQUEST"
sim.fault.drop { message = "MARS_MULTI", nth = p.lost }
net.hosts[1]:send(cluster.group, { bytes = 100 })
sim.run_for(25)

sim.expect_equal(#requests(), 2)
sim.expect_near(requests()[2].sent - requests()[1].sent, p.lost == 3 and 10 or 0, 0.01)
sim.expect_equal(sim.metric "delivered", 9, "four, four and one: all nine are leaves")
