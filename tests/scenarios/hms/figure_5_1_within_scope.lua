-- §5.2 case 2, Fig. 5-1: R1 moves from MCS-1's domain to MCS-2's, and joins again there.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.narrow)
local since = sim.now()
net.r1:move(net.b)
sim.run_for(0.5)

army.expect_transcript(since, {
  "USER-REGISTER r1>m2",
  "USER-REGISTER-RESP m2>r1",
  "MC-SER-JOIN m2>r1",
  "MC-RX-JOIN r1>m2",
  "MC-SER-JOIN-RESP r1>m2",
  "MC-RX-JOIN-RESP m2>r1",
})
net:expect_heard_by { net.r1, net.r2 }
sim.expect_equal(net.m1:status().users, 2, "the old server waits for the recovery period")
sim.run_for(army.recovery_period)
sim.expect_equal(net.m1:status().users, 1, "and then forgets the user")
net:expect_no_leftovers()
