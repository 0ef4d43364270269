-- A group has one gateway, the first router to ask. Another router's packets enter by way of it.
local sim = require "atmcast"
local f = require("_figure4").build()
local mis, far = f.server:agent("mis"), sim.host("S3", f.L2)

f.join(f.receivers)
f.S1:send(f.group, f.flow)
sim.run_for(5)
far:send(f.group, f.flow)
sim.run_for(5.05)
sim.expect_equal(mis:table(f.group).gateway, f.M1.ip)
sim.expect_equal(f.vcs(f.M2, far), { [0] = "M1" })
sim.expect_equal(f.vcs(f.M1, far), { [0] = "R1 R2" })
sim.expect_equal(f.heard(far, f.receivers), { 10, 10, 10, 10 })

local reservation = f.R1:reserve(f.group, { sender = far, rate = "40kbps" })
sim.run_for(6)
sim.expect_equal(reservation.state, "reserved")
sim.expect_equal(f.vcs(f.M2, far), { [2] = "M1" }, "both legs have the level")
sim.expect_equal(f.vcs(f.M1, far), { [0] = "R2", [2] = "R1" })
sim.expect_equal(f.reserved(far, far), { M2 = 40000 })

-- The server misses a dead router when its joins age out, after 100 s.
sim.fault.crash(f.M1)
sim.run_for(105)
sim.expect_equal(mis:table(f.group).gateway, f.M2.ip)
sim.expect_equal(f.heard(far, { f.R1, f.R2 }), { 10, 10 })

-- The reservation failed with the leg, and R1 asks again within 45 s.
sim.run_for(45)
sim.expect_equal(f.vcs(f.M2, far), { [0] = "R2", [2] = "R1" })
sim.expect_equal(sim.metric("duplicates"), 0)
