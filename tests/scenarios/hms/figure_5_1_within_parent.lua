-- §5.1, §5.2 case 1: a receiver that stays in its server's domain only reports its new address.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.narrow)
local since, address = sim.now(), army.user(net.r1).address
net.r1:move(net.a2)
sim.run_for(0.5)

sim.expect(army.user(net.r1).address ~= address, "its address has changed")
sim.expect_sequence {
  { "USER-ADDR-CHANGE", from = net.r1, to = net.m1, since = since, after = 0.1 },
  { "USER-ADDR-CHANGE-RESP", from = net.m1, to = net.r1, fields = { status = "ok" } },
  { "MC-SER-JOIN", from = net.m1, to = net.r1 },
}
for _, line in ipairs(army.transcript(since)) do
  sim.expect(line:find "r1>m1" or line:find "m1>r1", "the move is a local matter: " .. line)
end
net:expect_heard_by { net.r1, net.r2 }
net:expect_no_leftovers()
