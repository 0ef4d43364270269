-- RFC 2022 §5.5.1: a new MARS gives out a CMI that a receiver still has from the old one.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local switch = sim.switch "s"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local primary_host = sim.host("primary", switch)
local primary = primary_host:add "mars_server"
local backup = sim.host("backup", switch):add("mars_server", { cmi_min = p.repair and 1000 or 1 })
local client = receiver:add("mars_client", { mars = { primary, backup } })
sender:add("mars_client", { mars = { primary, backup }, start = 1 })
receiver:join(group)
sim.run_until(2)
sender:send(group, { bytes = 100, interval = 1 })
sim.run_until(61)

-- The sender notices the hang by its join, minutes before the receiver misses MARS_REDIRECT_MAP.
sim.fault.hang(primary_host)
sender:join "224.2.2.2"
sim.run_until "5min"

sim.record("reflected", client:count "reflected")
sim.expect_equal(client:count "reflected" == 0, p.repair, "only with the repair is none discarded")
