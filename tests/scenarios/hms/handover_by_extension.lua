-- §5.2: with path extension, the old server reaches the receiver in its new place. If that server
-- does not answer, the receiver joins again.
local sim = require "atmcast"
local army = require "_army"

local net = army.build({ user = { handover = "extend" } }):start(army.narrow)
for _, case in ipairs { { net.r1, net.b, net.m1 }, { net.r2, net.c, net.m2 } } do
  local receiver, target, old_server = table.unpack(case)
  local since = sim.now()
  receiver:move(target)
  sim.run_for(1)
  sim.expect_count({ "USER-ADDR-CHANGE", from = receiver, to = old_server, since = since }, 1)
  sim.expect_count({ "USER-REGISTER", since = since }, 0)
  sim.expect_equal(army.user(receiver):status().hearing[1].server, old_server.address)
  net:expect_heard_by { net.r1, net.r2 }
  net:expect_no_leftovers()
end

sim.fault.reject { from = net.r1, to = net.m1, cause = 41 }
net.r1:move(net.b)
sim.run_for(1)
sim.expect_equal(army.user(net.r1):status().parent, net.m2.address, "it falls back on joining")
net:expect_heard_by { net.r1, net.r2 }
