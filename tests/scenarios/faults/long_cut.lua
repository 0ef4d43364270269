-- After clear_after, a cut clears its calls towards both ends, and new calls go around it.
local sim = require "atmcast"
local wire = require "_wire" { clear_after = 3 }

sim.fault.cut(wire.trunk)
sim.run_for(4)
for _, name in ipairs { "a", "b" } do
  sim.expect_between(wire.releases[name].time, 4, 4.05, name .. " hears of it after clear_after")
  sim.expect_equal(wire.releases[name].cause, 27)
end

local again = wire.caller:call(wire.callee.address)
sim.run_for(1)
again:send("around")
sim.run_for(1)
sim.expect_equal(wire.got, { "around" })
sim.expect_equal(sim.metric("vc_links"), 4, "two trunks and the hosts' links")
