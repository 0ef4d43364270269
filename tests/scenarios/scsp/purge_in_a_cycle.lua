-- In this storm a purge meets its successor in a full mesh. They must not chase each other round.
local sim = require "atmcast"
local storm = require "_storm"

sim.pin { seed = "33" }
storm.run("mesh", 1, { scsp_sequence_offset = 2 ^ 32 - 4, scsp_mtu = 320 })

-- Hellos and heartbeats come to under 500 messages for each of the 20 ends of a link.
sim.expect(sim.metric "control_messages" < 20000, "the floods die down")
