-- Cell loss at a short queue, against the M/D/1/K queue.
--
-- Four hosts send frames of one cell at random times, over links so fast that only the port
-- towards the receiver queues.
local sim = require "atmcast"
local check = require "_check"

local p = sim.params {
  load = sim.sweep({ 0.8, 0.9, 1.0, 1.2 }, "share of the port's rate that is offered"),
  queue = sim.param(8, "cells that the port holds, with the one being sent"),
  cells = sim.param(1000000, "cells that are measured"),
}
local senders, rate = 4, 149.76e6

local switch = sim.switch("s", { queue = p.queue })
local receiver, sources = sim.host("receiver", switch, { rate = rate }), {}
for i = 1, senders do
  local host = sim.host("h" .. i, switch, { rate = "10Tbps" })
  sources[i] = sim.background(host, receiver, { rate = p.load * rate / senders, bytes = 40 })
end

local function sent()
  local total = 0
  for _, source in ipairs(sources) do
    total = total + source:count "sent"
  end
  return total
end

while sources[senders]:count "sent" == 0 do
  sim.run_for "1ms"
end
local losses = check.in_batches(function()
  local sent_before, lost_before = sent(), sim.metric "cells_lost"
  sim.run_for(p.cells / check.batches * 53 * 8 / (p.load * rate))
  return (sim.metric "cells_lost" - lost_before) / (sent() - sent_before)
end)

-- The Markov chain of the cells that a departure leaves behind. Its balance equations give each
-- state's weight from those before it, and the share of idle time then gives the loss.
local function md1k_loss(load, places)
  local arrivals = { [0] = math.exp(-load) } -- the chance of so many within one cell time
  for n = 1, places do
    arrivals[n] = arrivals[n - 1] * load / n
  end
  local weight, total = { [0] = 1 }, 1
  for n = 0, places - 2 do
    local rest = weight[n] - arrivals[n]
    for k = 1, n do
      rest = rest - weight[k] * arrivals[n - k + 1]
    end
    weight[n + 1] = rest / arrivals[0]
    total = total + weight[n + 1]
  end
  return 1 - 1 / (1 / total + load)
end

check.against("loss", losses, md1k_loss(p.load, p.queue))
sim.plot { name = "loss", x = "load", y = { "loss", "loss_theory" }, log_y = true,
  title = "Loss at a port, and M/D/1/K", x_label = "Load", y_label = "Share of cells" }
