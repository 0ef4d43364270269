-- With no member in or beyond the MLIS, nothing enters it. A join brings packets and a PATH at once.
local sim = require "atmcast"
local f = require("_figure4").build()
local ingress = f.M1:agent("mrouter")

sim.run_until(20)
f.S1:send(f.group, f.flow)
sim.run_for(5.05)
sim.expect_sequence { { "MROUTE_PRUNE", from = f.M2, to = f.M1 } }
sim.expect_equal(ingress:routes()[1].outputs, {})

f.R4:join(f.group)
local reservation = f.R4:reserve(f.group, { sender = f.S1 })
sim.run_for(3)
sim.expect_sequence { { "MROUTE_GRAFT", from = f.M2, to = f.M1 } }
sim.expect_equal(reservation.state, "reserved", "well before a refresh")
sim.expect_equal(f.heard(f.S1, { f.R4 }), { 10 })

-- IGMP's reports are good for 140 s.
f.R4:leave(f.group)
sim.run_for(141)
sim.expect_equal(ingress:routes()[1].outputs, {})

-- The router learns of a host in the MLIS from the next list, even of too many groups to fit.
for i = 1, 200 do
  f.R2:join("224.0." .. i .. ".1")
end
f.R1:join(f.group)
sim.run_for(5 + 3)
sim.expect_equal(f.heard(f.S1, { f.R1 }), { 10 })
local replies = sim.messages { "EARTH_GROUPLIST_REPLY", to = f.M1 }
sim.expect_equal(replies[#replies].fields.ranges[160], { min = "224.0.160.1", max = f.group })
