-- A standby behind a silent cut elects itself. Nobody can hear of that, so a user that must register
-- again finds the server that still works.
local sim = require "atmcast"
local p = sim.params { saal = sim.sweep { "assured", "sscop" } }
local group, switch = "224.1.1.1", sim.switch("s", { saal = p.saal })
local a, b = sim.host("a", switch), sim.host("b", switch)
sim.deploy("hms", { hosts = { a, b }, groups = { group }, levels = 1, standby = 1 })
sim.run_until(10)
b:join(group)
a:send(group, { bytes = 100, interval = 1 })
sim.fault.cut(sim.node("standby1").link, { silent = true })
sim.run_until(20)
sim.expect_equal(sim.node("standby1"):agent("hms_server"):count("elected"), 1, "elections")
sim.fault.crash(b, { duration = 1 })
sim.run_until(30)
sim.expect(b:agent("hms_user"):status().parent, "b has registered again")
sim.expect_converged()
