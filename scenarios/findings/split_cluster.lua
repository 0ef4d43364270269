-- RFC 2022 §5.4.2: a member that has turned to a backup stays there, apart from the others.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local switch = sim.switch "s"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local primary = sim.host("primary", switch):add "mars_server"
local backup = sim.host("backup", switch):add("mars_server", {
  hand_back_to = p.repair and primary or nil,
})
sender:add("mars_client", { mars = { primary, backup } })
receiver:add("mars_client", { mars = { primary, backup } })

sim.fault.reject { from = receiver, count = 2 } -- its first two calls to the primary fail
receiver:join(group)
sender:send(group, { bytes = 100, interval = 1 })
sim.run_until "10min"

sim.record("received", receiver:received(group))
sim.expect_equal(receiver:received(group) > 0, p.repair, "only with the repair do they meet")
