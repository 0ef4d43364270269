-- §4.1: through the registry, each finds the nearest server of the level above, at any level.
local sim = require "atmcast"
local army = require "_army"

local net = army.build()
local staff = net:add_user("staff", "b", { level = 2 })
local general = net:add_user("general", "c", { level = 3 })
local assigned = net:add_user("assigned", "a", { unit = 3 })
net.receivers = { net.r1, net.r2, net.r3, staff, general, assigned }
net:start(army.wide)

for child, parent in ("G top H top m1 G m2 G m3 H"):gmatch "(%S+) (%S+)" do
  sim.expect_equal(net[child]:status().parent, net[parent].address, child)
end
for child, parent in ("r1 m1 r2 m2 r3 m3 staff G general top assigned m3"):gmatch "(%S+) (%S+)" do
  sim.expect_equal(army.user(net[child]):status().parent, net[parent].address, child)
end
net:expect_whole()
sim.expect_equal(army.user(general):status().hearing[1].calls, 2)
