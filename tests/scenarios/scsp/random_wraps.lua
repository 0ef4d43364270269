-- The same storms, while sequence numbers run out and each message holds only a few records.
local sim = require "atmcast"
local storm = require "_storm"

local p = sim.params {
  graph = sim.sweep { "mesh", "ring", "chain" },
  round = sim.sweep { 1, 2 },
}
storm.run(p.graph, p.round, { scsp_sequence_offset = 2 ^ 32 - 4, scsp_mtu = 320 })
