-- A server crashes for good, for `atmcast explore small/failover --exhaustive 2`.
--
-- The window holds the messages with which its standby takes over.
local sim = require "atmcast"
local cast = require "_cast"(true)
local role = ({ mesh = "mars", earth = "mis" })[cast.arch] or cast.arch

-- MARS clients wait up to 10 s before they register, and as long again before they join.
local ends = 30 + (cast.arch == "mesh" and 25 or 2)

sim.at(30, function() sim.fault.crash(cast.servers[role][1]) end)
sim.chaos { from = 30, to = ends, kinds = { "drop", "duplicate", "delay" } }
sim.run_until(ends)
sim.expect_converged()
