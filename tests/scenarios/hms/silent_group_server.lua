-- A source's call has its own MC-HELLO, even when it comes from the source's default server. So a
-- source whose call falls silent joins again, though the control path is well.
local sim = require "atmcast"

local switch, group = sim.switch("s"), "224.1.1.1"
local source, receiver = sim.host("source", switch), sim.host("receiver", switch)
sim.deploy("hms", { hosts = { source, receiver }, levels = 1 })
sim.run_until(2)
receiver:join(group)
source:send(group, { bytes = 100, interval = 1 })
sim.run_until(10)

-- hello_interval is 2 s and dead_factor 3, so 4 to 6 s of the wait are left.
sim.fault.drop { message = "MC-HELLO", to = source, count = 4 }
sim.run_for(7)
sim.expect_sequence { { "MC-JOIN", from = source, since = 10, after = 4, within = 6.1 } }
