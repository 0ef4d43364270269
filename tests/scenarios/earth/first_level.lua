-- RFC 2380 §3.4: a first QoS VC waits for all its parties, unless data may go early (MIS draft §5).
local sim = require "atmcast"
local mlis = require "_mlis"
sim.record_messages { signalling = true }
local p = sim.params { early = sim.sweep { true, false } }
local net = mlis.stream { receivers = 8, client = { early_data = p.early, window = 1 } }
local since = sim.now()
for _, receiver in ipairs(net.receivers) do
  receiver:reserve(mlis.group, { sender = net.sender })
end
sim.run_for(4)

local added = sim.messages { "ADD_PARTY_ACK", to = net.sender, since = since }
local first = sim.messages({ "EARTH_QOS_NOTIFY", since = since })[1]
sim.expect_equal(#added, 7)
sim.expect_equal(first.sent < added[7].sent, p.early)
sim.expect_equal(mlis.lanes(net.sender), { [3] = "r1 r2 r3 r4 r5 r6 r7 r8" })
