-- RFC 2022 §5.4: a silent MARS shows by unanswered requests, or by 4 minutes without its map.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 2, { mars = 2 })
local asker, bystander = net.clients[1], net.clients[2]
sim.run_until(61)

local hang = sim.fault.hang(net.mars_hosts[1])
net.hosts[1]:send(cluster.group, { bytes = 100 })
sim.expect_near(cluster.time_to_note(asker, "mars_silent", 70), 60, 0.02)
cluster.time_to_note(bystander, "redirect_missed", 300)
sim.expect_near(sim.now(), 60 + 240, 0.02)
sim.run_for(10 + 60 + 10 + 1)
sim.expect_equal(net.marses[2]:status().members, 2)

hang:clear()
sim.run_for(61)
sim.expect_equal({ net.mars:status().members, net.marses[2]:status().members }, { 0, 2 },
  "the old MARS has lost its leaves")
