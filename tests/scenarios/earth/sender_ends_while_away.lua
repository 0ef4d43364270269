-- RFC 2205 §3.1.5: a PathTear goes only to members. One that was away for it keeps that sender's path
-- state until it lapses, which must not keep a wildcard reservation pending.
local sim = require "atmcast"
local group, switch = "224.1.1.1", sim.switch "s"
local a, b, receiver = sim.host("a", switch), sim.host("b", switch), sim.host("receiver", switch)
sim.deploy("earth", { hosts = { a, b, receiver } })
receiver:join(group)
sim.run_until(2)
a:send(group, { bytes = 200, interval = 1 })
local brief = b:send(group, { bytes = 200, interval = 1 })
local reservation = receiver:reserve(group, { rate = 400 })
sim.run_until(20)
sim.expect_equal(reservation.state, "reserved", "from both senders")

receiver:leave(group)
sim.run_for(1)
brief:stop()
sim.run_for(1)
receiver:join(group)
sim.run_for(15)
sim.expect_equal(reservation.state, "reserved", "from the sender that is left")
