-- RFC 2022 §5.4.1 and §5.4.3: the old MARS says that one has left which has only moved ahead of the
-- sender. That closes no open VC.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { arch = sim.sweep { "mesh", "mcs" } }
local switch = sim.switch "s"
local old = sim.host("old", switch):add("mars_server", { announce_departures = true })
local new = sim.host("new", switch):add "mars_server"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local client = sender:add("mars_client", { mars = old, reconnect_min = 10 })
receiver:add("mars_client", { mars = old, reconnect_max = 1, rejoin_min = 10 })
if p.arch == "mcs" then
  sim.host("mcs", switch):add("mcs", { mars = old, groups = { cluster.group }, reconnect_max = 1 })
end
receiver:join(cluster.group)
sim.run_until(50)
local flow = sender:send(cluster.group, { bytes = 100, interval = "100ms", count = 400 })

-- The map at 60 s makes those that have moved drop off the old control VCs.
sim.run_until(55)
old:redirect(new)
sim.run_until(61)
sim.expect_count({ "MARS_LEAVE", from = old, to = sender }, 1)
sim.expect_equal(#cluster.leaves(client), 1)
sim.run_until(95)
sim.expect_equal(receiver:received(cluster.group), flow.sent)
sim.expect_equal(client:count "held_down", 0)
