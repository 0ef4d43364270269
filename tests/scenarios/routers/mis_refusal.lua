-- MIS draft §2.2: a refusal in the MLIS reaches the receiver on the LAN, and never the sender.
local sim = require "atmcast"
local f = require("_figure4").build { M2 = { rate = "1Mbps", reservable = "4%" } }

f.join { f.R4 }
f.S1:send(f.group, f.flow)
sim.run_for(5.05)
local quiet = sim.expect_never { "RESV", to = f.S1 }
local reservation = f.R4:reserve(f.group, { sender = f.S1, rate = "60kbps" })
sim.run_for(100)
sim.expect_equal({ reservation.state, reservation.reason }, { "refused", "capacity" })
sim.expect_equal(f.vcs(f.M1, f.S1), { [0] = "M2" })
sim.expect_equal(f.heard(f.S1, { f.R4 }), { 10 })

quiet:cancel()
reservation:cancel()
reservation = f.R4:reserve(f.group, { sender = f.S1, rate = "20kbps" })
sim.run_for(3)
sim.expect_equal(reservation.state, "reserved", "a level that fits in 40 kb/s of cells")
