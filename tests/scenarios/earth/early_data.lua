-- MIS draft §5: data flows on a VC before its last leaf is added.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { early = sim.sweep { true, false } }
local client = { early_data = p.early, window = 1 }
local net = mlis.deploy { receivers = 12, rsvp = false, client = client }
for _, receiver in ipairs(net.receivers) do
  receiver:join(mlis.group)
end
sim.run_for(1)

net.sender:send(mlis.group, { bytes = 100, interval = "10ms", count = 100 })
repeat
  sim.run_for "1ms"
until net.receivers[1]:received(mlis.group) > 0
sim.expect_equal(#sim.vcs { role = "data" }[1].leaves < 12, p.early)
sim.run_for(2)
sim.expect_equal(net.receivers[1]:received(mlis.group), 100)
sim.expect_equal(net.receivers[12]:received(mlis.group) < 100, p.early,
  "which costs the last its share")
