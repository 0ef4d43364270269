-- Blocks of groups, and IPv6 with a reservation.
local sim = require "atmcast"
local mlis = require "_mlis"
local net = mlis.deploy()
local r1, r2 = table.unpack(net.receivers)

r1:join("224.1.1.0", { through = "224.1.1.255" })
r1:join(mlis.group)
r2:join "ff0e::101"
sim.run_for(1)
for _, group in ipairs { mlis.group, "224.1.1.255", "224.1.2.0", "ff0e::101" } do
  net.sender:send(group, mlis.flow)
end
local reservation = r2:reserve("ff0e::101", { sender = net.sender })
sim.run_for(3.05)

sim.expect_equal(r1:received(mlis.group), 31)
sim.expect_equal(r1:received "224.1.1.255", 31)
sim.expect_equal(net.mis:table(mlis.group).members, { r1.ip })
sim.expect_equal(net.mis:table("224.1.2.0").members, {})
sim.expect_equal(reservation.state, "reserved")
sim.expect_equal(net.mis:table("ff0e::101").qos[1].source, net.sender.ip6)
sim.expect_between(r2:received "ff0e::101", 30, 31)
