-- A crashed host's calls go at once. Afterwards its agents start afresh, and its joins and flows resume.
local sim = require "atmcast"
local group = "224.1.1.1"
local switch = sim.switch("s")
local a, b = sim.host("a", switch), sim.host("b", switch)
sim.deploy("mesh", { hosts = { a, b } })
a:join(group)
b:join(group)
sim.run_until(5)
local flow = a:send(group, { interval = 1 })
b:send(group, { interval = 1 })
sim.run_until(10.5)

sim.fault.crash(a, { duration = 10 })
sim.run_for("100ms")
sim.expect_equal(#sim.vcs { root = a } + #sim.vcs { leaf = a }, 0)
sim.run_until(20)
sim.expect_equal(flow.sent, 6, "those of seconds 5 to 10")

sim.run_until(40.5)
local heard = { a:received(group), b:received(group) }
sim.run_for(10)
sim.expect_equal(flow.sent, 6 + 30)
sim.expect_equal({ a:received(group), b:received(group) }, { heard[1] + 10, heard[2] + 10 })
