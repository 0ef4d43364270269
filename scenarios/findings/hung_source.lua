-- HMS §4.3: only its source ends a session, so one whose source hangs is never cleared.
local sim = require "atmcast"

local p = sim.params { hangs = sim.sweep { false, true } }
local group, switch = "224.1.1.1", sim.switch "s"
local source, member = sim.host("source", switch), sim.host("member", switch)
sim.deploy("hms", { hosts = { source, member }, options = { hms_user = { idle_time = 60 } } })

member:join(group)
sim.run_until(5)
source:send(group, { bytes = 100, interval = 1, count = 5 })
sim.run_until(20)
if p.hangs then
  sim.fault.hang(source)
end
sim.run_until("30min")

local left = #sim.vcs { role = "data" }
sim.record("data_vcs_left", left)
sim.expect_equal(left > 0, p.hangs, "VCs stay only behind a source that hangs")
