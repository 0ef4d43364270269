-- After loss, duplication, crashes, restarts, hangs and partitions, the servers agree in time.
local sim = require "atmcast"
local storm = require "_storm"

local p = sim.params {
  graph = sim.sweep { "mesh", "ring", "chain" },
  round = sim.sweep { 1, 2 },
}
storm.run(p.graph, p.round)
