-- §5.2: extension and a new join are both tried, and the one that succeeds first is kept.
local sim = require "atmcast"
local army = require "_army"

local net = army.build({ user = { handover = "race" } }):start(army.narrow)
local user = army.user(net.r1)

local function race(target, winner, loser)
  local since = sim.now()
  net.r1:move(target)
  sim.run_for(army.recovery_period + 1)
  sim.expect_equal(user:status().parent, winner.address, "the winner")
  sim.expect_equal(loser:status().users, 1, "the loser has only its other user")
  net:expect_heard_by { net.r1, net.r2 }
  net:expect_no_leftovers()
  return since
end

race(net.b, net.m2, net.m1)
sim.expect_equal(user:count("path_extended"), 0, "the nearer server answers sooner")

sim.fault.delay { message = "USER-REGISTER-RESP", by = 0.5 }
local since = race(net.a, net.m2, net.m1)
sim.expect_equal(user:count("path_extended"), 1)
sim.expect_sequence {
  { "USER-REGISTER", to = net.m1, since = since },
  { "USER-ADDR-CHANGE-RESP", from = net.m2 },
  { "USER-DEREGISTER", to = net.m1 },
  { "USER-DEREGISTER-RESP", from = net.m1 },
}
sim.expect_equal(sim.metric("duplicates"), 0)
