-- Not a flaw, but a cost of RFC 2380 §2.4: on a full link, a receiver that asks for less keeps its
-- larger VC. `break_before_make` frees the bandwidth, at the price of a poll without a reservation.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local switch = sim.switch "s"
local sender = sim.host("sender", switch)
local receiver = sim.host("receiver", switch, { rate = "800kbps" })
sim.deploy("earth", {
  hosts = { sender, receiver },
  options = { earth_client = { break_before_make = p.repair } },
})
receiver:join(group)
sim.run_until(2)
sender:send(group, { bytes = 750, interval = "10ms" })
local all = receiver:reserve(group, { sender = sender, rate = "600kbps" })
sim.run_for(3)
sim.expect_equal(all.state, "reserved")

local less = receiver:reserve(group, { sender = sender, rate = "200kbps" })
sim.run_for(6)
sim.expect_equal(less.state, "reserved")
sim.expect_equal(sender:agent("earth_client"):status().vcs[1].level, p.repair and 1 or 3)
