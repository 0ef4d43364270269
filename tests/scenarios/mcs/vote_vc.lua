-- RFC 2149 §5.5.1: a voter calls the candidate, and has no use for that VC once it is elected.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mcs", 2, { mcs = 3 })
sim.fault.crash(net.mcs_hosts[1])
sim.run_for(4)
sim.expect_equal(net.mcses[3]:count "voted", 1, "the third votes")
sim.expect_equal(net.mcses[2]:status().role, "active", "the second is elected")
sim.expect_converged() -- mcs.no_orphaned_vcs
