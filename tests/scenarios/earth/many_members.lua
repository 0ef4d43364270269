-- A table of more than 160 members comes in parts.
local sim = require "atmcast"
local mlis = require "_mlis"
local net = mlis.deploy { receivers = 170, spread = 6 }
for _, receiver in ipairs(net.receivers) do
  receiver:join(mlis.group)
end
sim.run_for(1)
net.sender:send(mlis.group, { bytes = 100, interval = 1 })
sim.run_for(6)

local parts = sim.messages "EARTH_MULTI"
sim.expect_equal({ #parts[1].fields.members, parts[1].fields.more }, { 160, true })
sim.expect_equal({ #parts[2].fields.members, parts[2].fields.more }, { 10, false })
sim.expect(#parts[1].octets <= 9180 and parts[3].fields.unchanged,
  "each fits the MTU, and comes once")
sim.expect_equal(#sim.vcs { role = "data" }[1].leaves, 170)
sim.expect_equal(mlis.reserve(net, net.receivers[170]).state, "reserved")
