-- Joins and packets that come before registration wait for it, as far as the queue goes.
local sim = require "atmcast"
local cluster = require "_cluster"

local switch = sim.switch "s"
local mars = sim.host("mars", switch):add "mars_server"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local client = sender:add("mars_client", { mars = mars, packet_queue = 5 })
receiver:add("mars_client", { mars = mars })

sim.fault.drop { message = "MARS_JOIN", from = sender }
receiver:join(cluster.group)
sender:send(cluster.group, { bytes = 100, count = 8 })
sim.run_for(9)
sim.expect_equal({ client:status().state, receiver:received(cluster.group) }, { "registering", 0 })
sim.run_for(2)
sim.expect_equal({ receiver:received(cluster.group), client:count "queue_full" }, { 5, 3 })
