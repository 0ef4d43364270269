-- RFC 2022 §5.2.3: deregistering is retransmitted, and takes a member out of every group.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 2)
local host, client = net.hosts[2], net.clients[2]
host:join(cluster.group)
host:join("224.2.0.0", { through = "224.2.0.9" })
sim.run_for(1)

sim.fault.drop { message = "MARS_LEAVE", to = host }
client:deregister()
sim.run_for(9)
sim.expect_equal(client:status().state, "deregistering")
sim.run_for(2)
sim.expect_equal({ client:status().state, client:status().cmi }, { "unregistered", 0 })
sim.expect_equal({ net.mars:map(cluster.group).hosts, net.mars:map("224.2.0.5").hosts }, { {}, {} })
sim.expect_equal(net.mars:status().members, 1)

host:send(cluster.group, { bytes = 100 })
sim.run_for "10min"
sim.expect_equal({ client:status().state, client:count "not_registered" }, { "unregistered", 1 })

client:register()
sim.run_for(11)
sim.expect_equal(net.mars:map(cluster.group).hosts, { client.address })
sim.expect_equal(net.mars:map("224.2.0.5").hosts, { client.address })
