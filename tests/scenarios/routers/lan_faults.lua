-- Hosts on a LAN crash and hang as others do, and message faults strike there too.
local sim = require "atmcast"
local net = require "_net"

local lan = sim.lan("lan")
local sender, a, b = sim.host("sender", lan), sim.host("a", lan), sim.host("b", lan)
a:join(net.group)
b:join(net.group)
sim.run_until(20)

sim.fault.crash(a, { duration = 2 })
sim.fault.hang(b, { duration = 2 })
sim.fault.drop { message = "IGMP_REPORT", from = a }
sim.expect_equal(net.probe(sender, { a, b }), { 0, 0 })
sim.expect_equal(net.probe(sender, { a, b }), { 10, 10 })
sim.run_for(10)
sim.expect_sequence({
  { "IGMP_REPORT", from = a, to = b, since = 22, within = 0, lost = true },
  { "IGMP_REPORT", from = a, to = b, within = 10, lost = false },
}, "a restarted host joins again, and repeats its report")
