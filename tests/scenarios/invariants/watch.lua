-- sim.watch lets pass what the protocols' timers explain, under each architecture.
local sim = require "atmcast"
local p = sim.params {
  arch = sim.sweep { "mesh", "mcs", "hms", "earth" },
  fault = sim.sweep { "duplicate", "delay", "crash" },
}
local group, switch = "224.1.1.1", sim.switch "s"
local a, b, c = sim.host("a", switch), sim.host("b", switch), sim.host("c", switch)
sim.deploy(p.arch, { hosts = { a, b, c }, groups = { group }, repairs = true })
sim.watch { message_rate = 10 }

b:join(group)
sim.run_until(20.5)
local flow = a:send(group, { interval = 1, bytes = 40 })
sim.run_until(90)
local missed = flow.sent - b:received(group)
if p.fault == "crash" then
  sim.fault.crash(c, { duration = 5 })
else
  sim.fault[p.fault] { from = c, by = 3 }
end
c:join(group)
sim.run_until(200)
sim.expect_equal(flow.sent - b:received(group), missed, "the standing member misses nothing")
sim.expect(c:received(group) > 0 and c.working, "and the new one is served")
