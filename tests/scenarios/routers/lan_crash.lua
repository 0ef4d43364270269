-- A crashed host sends nothing: what it had queued for the medium is lost, and holds nobody up.
local sim = require "atmcast"
local net = require "_net"

local lan = sim.lan("lan", { rate = "10kbps", delay = 1 })
local a, b, member = sim.host("a", lan), sim.host("b", lan), sim.host("m", lan, { igmp = false })
member:join(net.group)
sim.run_until(10)

-- 1,250 octets take 1 s. The second has left the medium at the crash, and the third has not.
a:send(net.group, { bytes = 1250, count = 10 })
b:send(net.group, { bytes = 1250, count = 2 })
sim.run_until(12.5)
sim.fault.crash(a)
sim.run_until(15.4)
sim.expect_equal({ member:received(net.group, a), member:received(net.group, b) }, { 2, 1 })
sim.run_until(15.6)
sim.expect_equal(member:received(net.group, b), 2)
sim.run_until(60)
sim.expect_equal(member:received(net.group, a), 2)
