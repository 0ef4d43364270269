-- A packet that waits in a CBR level's shaper is on its way, although the overflow VC has brought
-- later ones. So nothing counts as lost at any moment, also behind a router.
local sim = require "atmcast"
local p = sim.params { receiver = sim.sweep { "in the MLIS", "on a LAN" } }
local group, switch, lan = "224.1.1.1", sim.switch "s", sim.lan "lan"
local sender, router = sim.host("sender", switch), sim.host("router", switch)
local receiver = sim.host("receiver", p.receiver == "on a LAN" and lan or switch)
sim.deploy("earth", {
  hosts = { sender, router, receiver.switch and receiver or nil },
  options = { mis = { atm_service = "cbr" } },
})
sim.deploy("mrouter", { hosts = router, lans = lan })
receiver:join(group)
sim.run_for(10)

local flow = sender:send(group, { bytes = 750, interval = "10ms" })
local reservation = receiver:reserve(group, { sender = sender, rate = "200kbps" })
sim.run_for(10.005)
sim.expect_equal(reservation.state, "reserved")
sim.reset_metrics()
sim.run_for(2)
sim.expect_equal({ sim.metric "packets_lost", sim.metric "delivery_ratio" }, { 0, 1 })
sim.expect_equal(sim.losses(), {})
-- The level takes every third packet, and holds it for a quarter of a second.
sim.expect_near(sim.metric "packets_on_way", 100 / 3 / 4, 1)

-- Those are then lost to a cut, and not for want of a path.
local waiting = sim.metric "packets_on_way"
flow:stop()
sim.fault.cut(sender.link, { duration = 1 })
sim.run_for(3)
sim.expect_equal({ sim.metric "lost_link", sim.metric "packets_lost" }, { waiting, waiting })
