-- Goodput of an overloaded port under tail drop, partial and early packet discard.
--
-- Three switches differ only in what they discard. At each, eight hosts send frames at random
-- times to a ninth. Goodput is the share of the port's rate that goes to frames which arrive whole.
local sim = require "atmcast"
local check = require "_check"

local p = sim.params {
  load = sim.sweep({ 1.1, 1.5, 2, 3 }, "share of the port's rate that is offered"),
  frames = sim.param(40000, "frames that the port could send in the time measured"),
}
local senders, rate, cells = 8, 149.76e6, 32
local frame_s = cells * 53 * 8 / rate

local policies, sinks = { "tail", "ppd", "epd" }, {}
for _, discard in ipairs(policies) do
  -- EPD's threshold leaves room for a frame from each sender, so no frame that it admits is cut.
  local switch = sim.switch(discard, { discard = discard, queue = 4 * senders * cells })
  local receiver = sim.host(discard .. "-receiver", switch, { rate = rate })
  sinks[discard] = {}
  for i = 1, senders do
    -- At the port's own rate, one sender's cells would fall in step with the places that it frees.
    local host = sim.host(discard .. i, switch, { rate = rate * (0.5 + i / 19) })
    local _, sink = sim.background(host, receiver,
      { rate = p.load * rate / senders, bytes = 48 * cells - 8 })
    sinks[discard][i] = sink
  end
end

local function received(discard)
  local total = 0
  for _, sink in ipairs(sinks[discard]) do
    total = total + sink:count "received"
  end
  return total
end

sim.run_for(0.15) -- for the calls, and for the queues to fill
local batch = p.frames / check.batches
local batches = check.in_batches(function()
  local goodput = {}
  for _, discard in ipairs(policies) do
    goodput[discard] = -received(discard)
  end
  sim.run_for(batch * frame_s)
  for _, discard in ipairs(policies) do
    goodput[discard] = (goodput[discard] + received(discard)) / batch
  end
  return goodput
end)

local low, high = {}, {}
for _, discard in ipairs(policies) do
  local values = {}
  for i, goodput in ipairs(batches) do
    values[i] = goodput[discard]
  end
  local mean, margin = check.estimate(values)
  sim.record(discard, mean)
  sim.record(discard .. "_margin", margin)
  low[discard], high[discard] = mean - margin, mean + margin
end
sim.expect(high.tail < low.ppd, "tail drop is below PPD")
sim.expect(high.ppd < low.epd, "PPD is below EPD")
sim.expect(low.epd <= 1 and high.epd > 0.99, "EPD fills the port with whole frames")
sim.plot { name = "goodput", x = "load", y = policies, title = "Goodput of an overloaded port",
  x_label = "Offered load", y_label = "Share of the port's rate" }
