-- §4.3: a source may find the group server in the registry, and join over a temporary association.
local sim = require "atmcast"
local army = require "_army"

local net = army.build({ user = { locate = "registry", join_path = "direct" } }):start(army.wide)
sim.expect_count("MC-QUERY", 0)
sim.expect_count("MC-JOIN", 1)
sim.expect_count({ "MC-JOIN", from = net.source, to = net.top }, 1)
sim.expect_equal(#sim.vcs { role = "control", root = net.source, leaf = net.top }, 0, "it is gone")
net:expect_whole()
