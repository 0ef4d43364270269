-- Routers that have no route for a source do not keep each other's path state alive. Here they
-- forget their routes when r4 returns, just after the sender has stopped.
local sim = require "atmcast"
local loop = require "_loop"
local p = sim.params { sender = sim.sweep { "west2", "east1" } }

sim.run_until(10)
sim.fault.crash(loop.r4, { duration = 50 })
sim.run_until(50)
local flow = loop[p.sender]:send("224.1.1.2", { bytes = 200, interval = 1 })
sim.run_for("100ms")
flow:stop()
sim.run_for("7min")
sim.expect_never({ type = "PATH", since = sim.now() }, "every router's path state has expired")
sim.run_for("2min")
