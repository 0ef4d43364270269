-- With this seed r4 hears the first packet by a detour, and yields lan3 to r5. The next comes the
-- short way, so that its ASSERT wins. It must then forward, or nobody does.
local sim = require "atmcast"
sim.pin { seed = "128" }
local loop = require "_loop"
local group = "224.1.1.1"

sim.run_until(3)
loop.h3:join(group)
loop.west1:join(group)
sim.run_until(5)
local flow = loop.east1:send(group, { bytes = 200, interval = 1 })
loop.h2:send(group, { bytes = 200, interval = 1 })
sim.run_until(30.5)
local sent, received = flow.sent, loop.h3:received(group, loop.east1)
sim.run_for(20)
sim.expect_equal(loop.h3:received(group, loop.east1) - received, flow.sent - sent)
