-- RFC 2022 §5.1.1: with no other member, packets are dropped and requests are 5 to 10 s apart.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { joins_itself = sim.sweep { false, true } }
local net = cluster.deploy("mesh", 1)
if p.joins_itself then
  net.hosts[1]:join(cluster.group)
end

local requests = cluster.watch "MARS_REQUEST"
local naks = cluster.watch "MARS_NAK"
net.hosts[1]:send(cluster.group, { bytes = 100, interval = "100ms", count = 600 })
sim.run_for(61)

sim.expect_between(#requests(), 6, 12)
for i = 2, #requests() do
  sim.expect_between(requests()[i].sent - requests()[i - 1].sent, 5, 10.11)
end
sim.expect_equal(#naks(), p.joins_itself and 0 or #requests())
sim.expect_equal(net.clients[1]:count "no_members", 600)
sim.expect_equal(sim.metric "data_vcs", 0)
