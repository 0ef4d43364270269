-- §4: a request is sent again at its interval, a bounded number of times, and then the user starts over.
local sim = require "atmcast"
local army = require "_army"

local net = army.build()
sim.fault.drop { message = "MC-JOIN", from = net.source, count = 4 }
net:start(army.wide)
sim.run_for(3)

local again = { "MC-JOIN", from = net.source, to = net.m1, after = 1, within = 1 }
sim.expect_sequence {
  { "MC-JOIN", from = net.source },
  again,
  again,
  again,
  { "MC-JOIN", from = net.source, to = net.top, after = 1, within = 1.1 },
}
sim.expect_count({ "MC-JOIN", to = net.m1 }, 4)
sim.expect_equal(army.user(net.source):count("request_failed"), 1)
net:expect_whole()
