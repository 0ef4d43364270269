-- IPv4 and IPv6 groups run side by side, and a list too long for one message goes up in several.
local sim = require "atmcast"
local army = require "_army"

local net = army.build()
local groups = { "ff05::1234" }
for i = 1, 1500 do
  groups[i + 1] = ("225.0.%d.%d"):format(i // 256, i % 256)
end
net:add_server("busy", "c", { groups = groups })
local listener = net:add_user("listener", "c", { server = net.busy })
sim.run_for(2)
sim.expect_equal(#net.top:status().groups, #groups + 2)
sim.expect_count({ "GROUP-REGISTER", from = net.busy }, 1, "what SERVER-REGISTER had no room for")

for _, group in ipairs { groups[1], groups[#groups] } do
  listener:join(group)
  net.source:send(group, { bytes = 100 })
  sim.run_for(1)
  sim.expect_equal(listener:received(group), 1, group)
end
