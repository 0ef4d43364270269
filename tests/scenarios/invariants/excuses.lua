-- Faults beyond what a protocol promises to survive are no violations, and the reason is told.
local sim = require "atmcast"
local group = "224.1.1.1"
local switches = sim.topology.line { n = 2 }
local a, b = sim.host("a", switches[1]), sim.host("b", switches[2])
local mars = sim.deploy("mesh", { hosts = { a, b } }).mars[1]
b:join(group)
a:send(group, { interval = 5, bytes = 40 })

local function excuse_for(fault)
  local _, excuse = sim.expect_converged()
  fault:clear()
  return excuse or "none"
end

sim.expect_equal(excuse_for(sim.fault.cut(sim.links()[1])), "no route joins a and b")
sim.expect_equal(excuse_for(sim.fault.loss(b.link, { rate = 1 })),
  "the fault 'loss' (b - s2) has no end")
sim.expect(excuse_for(sim.fault.crash(mars)) ~= "none", "its only server is gone")
sim.expect_equal({ sim.expect_converged() }, { true })
