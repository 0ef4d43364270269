-- MIS draft §2.4: two senders and four receivers on two LANs and an MLIS, first with best effort.
local sim = require "atmcast"
local f = require("_figure4").build()

f.join(f.receivers)
f.S2:send(f.group, f.flow)
f.S1:send(f.group, f.flow)
sim.run_for(5.05)
sim.expect_equal(f.vcs(f.S2, f.S2), { [0] = "M1 M2 R1 R2" })
sim.expect_equal(f.vcs(f.M1, f.S1), { [0] = "M2 R1 R2" })
sim.expect_equal(f.heard(f.S1, f.receivers), { 10, 10, 10, 10 })
sim.expect_equal(f.heard(f.S2, f.receivers), { 10, 10, 10, 10 })

local from_s1 = { sender = f.S1.ip }
sim.expect_sequence {
  { "PATH", from = f.S1, to = f.M1 },
  { "PATH", from = f.M1, to = f.server, fields = from_s1 },
  { "PATH", from = f.server, to = f.M2, fields = from_s1 },
  { "PATH", from = f.M2, to = f.R4, fields = from_s1 },
}

-- R4's reservation reaches S1 only once M1 has its QoS VC to M2.
local first = f.R4:reserve(f.group, { sender = f.S1, rate = "40kbps" })
sim.run_for(3)
sim.expect_equal(first.state, "reserved")
sim.expect_sequence {
  { "RESV", from = f.R4, to = f.M2 },
  { "RESV", from = f.M2, to = f.server },
  { "EARTH_QOS_NOTIFY", from = f.M1 },
  { "RESV", from = f.server, to = f.M1 },
  { "RESV", from = f.M1, to = f.S1 },
  { "RESV_CONF", from = f.M2, to = f.R4 },
}

local reservations = {
  f.R1:reserve(f.group, { sender = f.S1, rate = "60kbps" }),
  f.R3:reserve(f.group, { sender = f.S1, rate = "20kbps" }),
  f.R2:reserve(f.group, { sender = f.S2, rate = "20kbps" }),
  f.R3:reserve(f.group, { sender = f.S2, rate = "60kbps" }),
  f.R4:reserve(f.group, { sender = f.S2, rate = "60kbps" }),
}
sim.run_for("5min")
for _, reservation in ipairs(reservations) do
  sim.expect_equal(reservation.state, "reserved")
end
sim.expect_equal(f.vcs(f.M1, f.S1), { [0] = "R2", [2] = "M2", [3] = "R1" })
sim.expect_equal(f.vcs(f.S2, f.S2), { [0] = "R1", [1] = "R2", [3] = "M1 M2" })
sim.expect_equal(f.reserved(f.S1, f.S1), { M1 = 60000, R3 = 20000 })
sim.expect_equal(f.reserved(f.S2, f.S2), { mis1 = 60000 })
sim.expect_equal(f.heard(f.S1, f.receivers), { 10, 10, 10, 10 })
sim.expect_equal(f.heard(f.S2, f.receivers), { 10, 10, 10, 10 })
