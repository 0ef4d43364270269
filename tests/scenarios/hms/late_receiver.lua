-- §4.3: a user or server that registers during a session is added to it, and a later source needs
-- only its own call.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.wide)
net:add_server("m4", "a2", {})
table.insert(net.receivers, net:add_user("late", "a2", { server = net.m4 }))
net.late:join(army.wide)
sim.run_for(1)
sim.expect_count("MC-RX-JOIN", 0)
net:expect_whole()

local since, vcs = sim.now(), #sim.vcs {}
net.r3:send(army.wide, { bytes = 100 })
sim.run_for(1)
sim.expect_equal(net.late:received(army.wide, net.r3), 1)
sim.expect_equal(#sim.vcs {}, vcs + 1)
sim.expect_count({ "MC-SER-JOIN", since = since }, 0)
