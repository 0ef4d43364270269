-- The time to set up a call, and the calls that a switch handles, against published measurements.
--
-- "overlapped" meets them all, with a `setup_delay`. No `setup_time` does that alone: "default" fits
-- one switch and the rate of calls, and "long-paths" fits one switch and two.
local sim = require "atmcast"

local p = sim.params {
  calibration = sim.sweep({ "default", "long-paths", "overlapped" },
    "the switches' and hosts' times"),
}
local calibrations = {
  ["default"] = { switch = {}, host = {} },
  ["long-paths"] = { switch = { setup_time = "21ms" }, host = { setup_time = "1.75ms" } },
  ["overlapped"] = { switch = { setup_delay = "15ms" }, host = { setup_time = "1.25ms" } },
}
local options = assert(calibrations[p.calibration],
  "calibration must be default, long-paths or overlapped")

local switches = sim.topology.line { n = 2, switch = options.switch }
local connected = {}
local function add_peer(switch)
  return sim.host("h" .. #sim.hosts() + 1, switch, options.host):add("lua", {
    on_ack = function() table.insert(connected, sim.now()) end,
  })
end

local function setup_time(from, to)
  local start = sim.now()
  add_peer(from):call(add_peer(to).address)
  sim.run_for(1)
  return table.remove(connected) - start
end
local one_switch = setup_time(switches[1], switches[1])
local two_switches = setup_time(switches[1], switches[2])

-- Enough pairs of hosts to keep the switch busy, each with one call after another.
local calls, seconds = 0, 10
for _ = 1, 8 do
  local called, caller = add_peer(switches[1]).address, nil
  caller = sim.host("h" .. #sim.hosts() + 1, switches[1], options.host):add("lua", {
    on_ack = function()
      calls = calls + 1
      caller:call(called)
    end,
  })
  caller:call(called)
end
sim.run_for(1)
calls = 0
sim.run_for(seconds)

sim.record("one_switch_s", one_switch)
sim.record("two_switches_s", two_switches)
sim.record("calls_per_second", calls / seconds)

-- doi:10.1016/S0140-3664(99)00049-3. Two makes of switch differ by 12% from their mean, so the
-- figures that it gives for only one are held to that.
sim.expect_between(one_switch, "21ms", "27ms", "through one switch")
if p.calibration ~= "long-paths" then
  sim.expect_near(calls / seconds, 100, "12%", "calls a second")
end
if p.calibration ~= "default" then
  sim.expect_near(two_switches, "50ms", "12%", "through two switches")
end
