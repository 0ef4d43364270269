-- Flows of 8 Mb/s need a link of 10 Mb/s each, so none is lost only if they all spread.
local sim = require "atmcast"
local p = sim.params { shape = sim.sweep { "parallel", "transit", "diamond", "reused", "off" } }
local NARROW = { rate = "10Mbps" }
local a, b = sim.switch("a", { balance = p.shape ~= "off" }), sim.switch("b", { balance = true })

local function flow(from, to, start, duration)
  local options = { rate = "8Mbps", arrivals = "constant", start = start, duration = duration }
  return select(2, sim.background(from, to, options))
end

for i = 1, 2 do
  local between = p.shape == "diamond" and sim.switch("m" .. i)
  sim.link(a, between or b, NARROW)
  if between then sim.link(between, b, NARROW) end
end

local caller = a
if p.shape == "transit" then
  caller = sim.switch "edge"
  sim.link(caller, a)
end

local sinks = { flow(caller, b), flow(b, caller), flow(b, caller) }
if p.shape == "reused" then flow(caller, b, 0.2, 0.2) end -- its link is free again when it ends
sinks[4] = flow(caller, b, p.shape == "reused" and 0.7 or 0)
sim.run_for(2)

sim.expect_equal(sim.metric "cells_lost" > 0, p.shape == "off", "cells are lost")
for _, sink in ipairs(sinks) do
  sim.expect(sink:count "received" > 0, "each flow runs")
end
