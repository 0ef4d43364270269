-- §4.3: one user adds another to a session. One that is in scope already hears nothing twice.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.narrow)
local proxy = army.user(net.r1)
for _, receiver in ipairs { net.r3, net.r2 } do
  proxy:add_receiver { group = army.narrow, receiver = army.user(receiver) }
end
sim.run_for(army.dead_time + 1)
sim.expect_count({ "MC-RX-JOIN", to = net.G, fields = { proxy = true } }, 2)
sim.expect_count({ "MC-RX-JOIN", from = net.r3 }, 0)
sim.expect_equal(proxy:count("rx_accepted"), 2)
sim.expect_equal(net.G:status().sessions[1].guests, 1)
sim.expect_equal(sim.metric("duplicates"), 0)
net:expect_whole()
