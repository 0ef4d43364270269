-- A silent cut is found by the next POLL, at most 15 s away, and 7 s without an answer (Q.2130).
-- T309 then runs for 10 s. atmsigd cleared its calls after 16.5 to 31.8 s.
local sim = require "atmcast"
local p = sim.params {
  saal = sim.sweep { "assured", "sscop" },
  idle = sim.sweep { 2, 7, 13, 100 },
}
local wire = require "_wire"({}, { saal = p.saal })

sim.run_for(p.idle)
local cut_at = sim.now()
local cut = sim.fault.cut(wire.trunk, { silent = true })
sim.run_for(40)

-- The last messages crossed at about 0.03 s, and SSCOP takes two polls of 750 ms to fall idle.
local idle_since = p.saal == "sscop" and 1.5 or 0
local next_poll = 15 - (cut_at - idle_since) % 15
for _, name in ipairs { "a", "b" } do
  local after = wire.releases[name].time - cut_at
  sim.expect_between(after, 16.5, 31.8, name .. " hears of it within atmsigd's range")
  sim.expect_near(after, next_poll + 7 + 10, 0.1, "and when the timers say")
  sim.expect_equal(wire.releases[name].cause, 27)
end

local function call_works()
  local before, vc = #wire.got, wire.caller:call(wire.callee.address)
  sim.run_for(1)
  vc:send("hello")
  sim.run_for(1)
  return #wire.got > before
end
sim.expect(call_works(), "once it is found, calls go around it")
cut:clear()
sim.fault.crash(wire.switches[3])
sim.run_for(2)
sim.expect(call_works(), "and across it again when it ends")
