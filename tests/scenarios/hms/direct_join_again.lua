-- §4.3: a source that joins over a temporary association does so again when its call is lost.
local sim = require "atmcast"
local army = require "_army"

local net = army.build({ user = { join_path = "direct" } }):start(army.wide)
sim.fault.crash(net.top.host, { duration = "1ms" })
sim.run_for(30)

sim.expect(#sim.messages { "MC-JOIN", from = net.source, to = net.top } >= 2, "it joins again")
sim.expect_count({ "MC-JOIN", from = net.source, to = net.m1 }, 0)
net:expect_whole()
