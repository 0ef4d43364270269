-- RFC 2443 §5.1: a server lists itself, then the live others by Sender ID, then its own backups.
local sim = require "atmcast"
local group = require "_group"

local switch = sim.switch "s"
local spare = sim.host("spare", switch):add "mars_server"
local hub = group.add_server(20, switch, { backups = spare })
local high = group.add_server(30, switch, { scsp_peers = hub })
local low = group.add_server(10, switch, { scsp_peers = high })
local client = sim.host("h", switch):add("mars_client", { mars = hub })

sim.run_until(61)
sim.expect_equal(client:status().mars_list,
  { hub.address, low.address, high.address, spare.address })
sim.fault.crash(low.host)
sim.run_until(181)
sim.expect_equal(client:status().mars_list[2], low.address, "its second heartbeat is not overdue")
sim.run_until(241)
sim.expect_equal(client:status().mars_list,
  { hub.address, high.address, spare.address, low.address },
  "RFC 2022 §5.4.3: the map goes on top of what the client has learnt before")

sim.fault.crash(hub.host)
sim.run_for(21)
sim.expect_equal(client:status().mars, high.address, "it goes to a server that it has learnt of")
