-- MIS draft §2.2: a sender tells the MIS once of each leaf that it has set up at a level.
local sim = require "atmcast"
local mlis = require "_mlis"

local net, r1, r2, r3 = mlis.stream { receivers = 3 }
local client = net.sender:agent "earth_client"
for i, receiver in ipairs { r1, r2, r3 } do
  mlis.reserve(net, receiver, i == 2 and "60kbps" or nil)
  sim.run_for "1min"
  sim.expect_equal(client:count "qos_established", i)
end

-- A new Tspec replaces the VC by two, and so sets up each leaf again.
net.sender:send(mlis.group, mlis.flow)
sim.run_for "1min"
sim.expect_equal(client:count "qos_established", 6)
