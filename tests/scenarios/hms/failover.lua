-- When any one server crashes, hangs or is cut off, its standby takes over within the timers' bound.
-- When the old server returns, the unit still has one.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params {
  server = sim.sweep { "top", "G", "m1", "m3" },
  fault = sim.sweep { "crash", "hang", "cut" },
}
local net = army.build({ standby = true }):start(army.wide)
local host = net[p.server].host
local fault = sim.fault[p.fault](p.fault == "cut" and host.link or host)
local detection = p.fault == "crash" and 0 or army.dead_time

-- After the election, children look again within 0.5 s, and a source within 2 s.
sim.run_for(detection + army.election_time + 2.5)
sim.expect_equal(net[p.server .. "_standby"]:status().role, "active")
net:expect_heard_by(net.receivers)
sim.expect_between(sim.metric("failover_s"), army.election_time, detection + 3)

sim.run_for(2 * army.recovery_period)
if p.fault == "crash" then
  net:expect_whole("while it is down")
end
fault:clear()
sim.run_for(army.recovery_period + 3)
sim.expect_equal(net[p.server]:status().role, "standby")
net:expect_whole("after its return")
sim.expect_equal(sim.metric("duplicates"), 0)
