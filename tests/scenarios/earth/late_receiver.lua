-- RFC 2205 §3.6: a new member gets its PATH at once. A reservation lasts only while it listens.
local sim = require "atmcast"
local mlis = require "_mlis"
local net = mlis.deploy()
local r1 = net.receivers[1]
local reservation = r1:reserve(mlis.group, { sender = net.sender })
net.sender:send(mlis.group, mlis.flow)
sim.run_for(5)
sim.expect_equal(reservation.state, "pending")

for _ = 1, 2 do
  r1:join(mlis.group)
  sim.run_for(2.6)
  sim.expect_equal({ reservation.state, mlis.lanes(net.sender) }, { "reserved", { [3] = "r1" } })
  r1:leave(mlis.group)
  sim.run_for(2.6)
  sim.expect_equal({ reservation.state, mlis.lanes(net.sender) }, { "pending", {} })
end
