-- Timers fire in order of time and then of setting, and time only goes forward.
local sim = require "atmcast"
local fired = {}
local function note(name)
  return function() fired[#fired + 1] = name .. "@" .. sim.now() end
end

sim.at("2s", note("second"))
sim.at(2, note("third"))
sim.after("1500ms", note("first"))
sim.at(1, note("cancelled")):cancel()
local ticks = sim.every(3, note("tick"))
sim.run_until(6)
ticks:cancel()
ticks:cancel()
sim.run_for("1min")
sim.expect_equal(fired, { "first@1.5", "second@2.0", "third@2.0", "tick@3.0", "tick@6.0" })
sim.expect_equal(sim.now(), 66)
sim.expect_equal(sim.seconds("2min"), 120)

sim.expect_error(function() sim.run_until(5) end, "5s is in the past: it is 66s now")
sim.expect_error(function() sim.run_for("50d") end, "the limit of 50 days")
sim.after(0, function()
  sim.expect_error(function() sim.run_for(1) end, "time cannot pass inside a callback")
  fired = "inside"
end)
sim.run_for(0)
sim.expect_equal(fired, "inside")

-- A double cannot hold every picosecond of a month, yet the present is never in the past.
sim.run_until("30d")
for _ = 1, 200 do
  sim.run_for("77ps")
  sim.run_until(sim.now())
end

local resumed_at
local steps = coroutine.wrap(function()
  sim.run_for(1)
  coroutine.yield()
  resumed_at = sim.now()
end)
steps()
sim.after(2, steps)
sim.run_for(5)
sim.expect_near(resumed_at, 30 * 86400 + 3, "1us", "a coroutine can wait for a timer")
