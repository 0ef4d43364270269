-- §4.1: a server that knows its user has it, though the user finds a nearer one first. After a move
-- the user belongs to the domain that it is in, even when it is back at its old address.
local sim = require "atmcast"

local p = sim.params { start = sim.sweep { 0, 5 } }
local switches = sim.topology.line { n = 3 }
local host = sim.host("user", switches[1])
local user = host:add("hms_user")
local near = sim.host("near", switches[1]):add("hms_server")
local far = sim.host("far", switches[3]):add("hms_server", { users = user, start = p.start })

sim.run_until(20)
sim.expect_equal(user:status().parent, far.address)
sim.expect_equal(near:status().users, 0)

host:move(switches[2])
sim.run_for(1)
host:move(switches[1])
sim.run_for(20)
sim.expect_equal(user:status().parent, near.address)
sim.expect_converged()
