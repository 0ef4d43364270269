-- On/off senders keep their mean rate, and their bursts and pauses have the lengths asked for.
local sim = require "atmcast"
local probe = require "_probe"
local group, interval, on, off, duration = "224.1.1.1", 0.01, 0.2, 0.6, 1600

local function start(name, options)
  local host, packets = probe(name)
  options.arrivals, options.bytes = "on_off", 40
  options.interval, options.on, options.off = interval, on, off
  host:send(group, options)
  return packets
end

local function pauses_of(packets)
  local pauses = {}
  for i = 2, #packets do
    local pause = packets[i].time - packets[i - 1].time - interval
    if pause > 1e-9 then pauses[#pauses + 1] = pause end
  end
  table.sort(pauses)
  return pauses
end

local exponential, pareto = start("e", {}), start("p", { lengths = "pareto", shape = 3 })
local counted = start("c", { count = 100 })
sim.run_for(duration)

-- Each tolerance is about three standard deviations of 2,000 cycles.
for _, packets in ipairs { exponential, pareto } do
  sim.expect_equal(packets[1].time, 0)
  sim.expect_near(#packets, duration * on / (on + off) / interval, "7%")
  sim.expect_near(#packets / #pauses_of(packets), on / interval, "9%")
end
local short, heavy = pauses_of(exponential), pauses_of(pareto)
sim.expect_near(short[#short // 2], off * math.log(2), "12%", "the exponential's median")
sim.expect_near(heavy[1], off * 2 / 3, "1%", "Pareto's least value")
sim.expect_near(heavy[#heavy // 2], off * 2 / 3 * 2 ^ (1 / 3), "3%", "and its median")
sim.expect_equal(#counted, 100)

local host = probe "wrong"
local function refused(options, text)
  sim.expect_error(function() host:send(group, options) end, text)
end
refused({ interval = 1, on = 1 }, "option 'on' needs arrivals = 'on_off'")
refused({ arrivals = "on_off", interval = 1, on = 1 }, "needs 'interval', 'on' and 'off'")
refused({ arrivals = "on_off", interval = 2, on = 1, off = 1 }, "at least one 'interval'")
refused({ arrivals = "on_off", interval = 1, on = 1, off = 1, shape = 2 }, "lengths = 'pareto'")
