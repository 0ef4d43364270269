-- A client takes only the answer to what it has last asked, and that only once.
local sim = require "atmcast"
local mlis = require "_mlis"

local p = sim.params {
  message = sim.sweep { "EARTH_JOIN", "EARTH_MULTI" },
  fault = sim.sweep { "duplicate", "delay" },
}
local net = mlis.deploy { receivers = 1 }
local host = p.message == "EARTH_JOIN" and net.receivers[1] or net.sender
local client = host:agent "earth_client"
local struck = { message = p.message, to = host }
struck.by = p.fault == "delay" and 4 or nil
sim.fault[p.fault](struck)

net.receivers[1]:join(mlis.group)
sim.run_for(0.5)
net.sender:send(mlis.group, mlis.flow)
sim.run_for(6.05)
sim.expect_equal(client:count "stale", 1)
sim.expect_equal(mlis.rate(net.receivers[1]), 10)
