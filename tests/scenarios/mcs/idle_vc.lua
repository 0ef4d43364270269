-- RFC 2149 §4.3: the outgoing VC stays up when idle; closing it, as an option, costs a packet.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { idle = sim.sweep { "default", "1min" } }
local keeps = p.idle == "default"
local net = cluster.deploy("mcs", 2,
  { options = { mcs = { data_vc_idle = not keeps and p.idle or nil } } })
local mcs, receiver = net.mcses[1], net.hosts[2]
receiver:join(cluster.group)
sim.run_for "2h"
sim.expect_equal({ #cluster.leaves(mcs), mcs:count "mars_vc_idle" }, { keeps and 1 or 0, 0 })

net.hosts[1]:send(cluster.group, { bytes = 100, interval = 1, count = 3 })
sim.run_for(4)
sim.expect_equal(receiver:received(cluster.group), keeps and 3 or 2)
