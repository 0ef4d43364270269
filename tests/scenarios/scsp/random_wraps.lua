-- The same storms, while sequence numbers run out and each message holds only a few records.
local sim = require "atmcast"
local storm = require "_storm"

local p = sim.params { graph = sim.sweep { "mesh", "ring", "chain" } }
storm.run(p.graph, 2, { scsp_sequence_offset = 2 ^ 32 - 4, scsp_mtu = 320 })
