-- §5.2: extension and a new join are both tried, and the one that succeeds first is kept. Whichever
-- it is, the user belongs to its new domain (§5.1).
local sim = require "atmcast"
local army = require "_army"

local p = sim.params { slow = sim.sweep { "extension", "join" } }
local net = army.build({ user = { handover = "race" } }):start(army.narrow)
local user, since = army.user(net.r2), sim.now()
local extension_wins = p.slow == "join"

sim.fault.delay { message = "MC-RX-JOIN", to = extension_wins and net.G or net.m2, by = 0.5 }
net.r2:move(net.c)
sim.run_for(army.recovery_period + 1)

sim.expect_count({ "MC-RX-JOIN", from = net.r2, to = net.m2, since = since }, 1)
sim.expect_count({ "MC-RX-JOIN", from = net.r2, to = net.m3, since = since }, 1)
sim.expect_equal(user:status().hearing[1].server, (extension_wins and net.m2 or net.G).address)
sim.expect_equal(user:count("path_extended"), extension_wins and 1 or 0)
sim.expect_equal(user:status().parent, net.m3.address)
net:expect_heard_by { net.r1, net.r2 }
net:expect_no_leftovers()
sim.expect_equal(sim.metric("duplicates"), 0)
