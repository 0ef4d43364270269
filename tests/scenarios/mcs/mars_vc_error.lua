-- RFC 2149 §4.1.1 and §4.5.2: the loss of either VC to the MARS starts a reconnection.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local p = sim.params { lost = sim.sweep { "vc", "control" } }
local switch = sim.switch "s"
local mars = peer.mars("mars", switch)
local mcs = sim.host("mcs", switch):add("mcs", { mars = mars.agent })
sim.run_for(1)

mars[p.lost]:release()
sim.expect_between(cluster.time_to_note(mcs, "reregistered", 20), 1, 10.2)
sim.expect_equal(mcs:count(p.lost == "vc" and "mars_unreachable" or "control_vc_lost"), 1)
