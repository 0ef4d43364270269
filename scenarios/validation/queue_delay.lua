-- The wait at a switch's port, against the M/D/1 queue.
--
-- Four hosts send frames of one cell at random times, over links so fast that only the port
-- towards the receiver queues. Waits are in cell times of that port.
local sim = require "atmcast"
local check = require "_check"

local p = sim.params {
  load = sim.sweep({ 0.3, 0.5, 0.7, 0.9 }, "share of the port's rate that is offered"),
  cells = sim.param(200000, "cells that are measured"),
}
assert(p.load > 0 and p.load < 1, "load must be between 0 and 1")
local senders, rate = 4, 149.76e6
local cell_s = 53 * 8 / rate

local switch, arrived, delay_s = sim.switch "s", 0, 0
local receiver = sim.host("receiver", switch, { rate = rate }):add("lua", {
  on_frame = function(_, octets)
    arrived, delay_s = arrived + 1, delay_s + sim.now() - string.unpack("d", octets)
  end,
})
local vcs = {}
for i = 1, senders do
  vcs[i] = sim.host("h" .. i, switch, { rate = "10Tbps" }):add("lua", {}):call(receiver.address)
end
sim.run_for(1)

local function send(vc)
  vc:send(string.pack("d", sim.now()))
end
send(vcs[1])
sim.run_for(1)
local idle_path_s = delay_s

local random = sim.random "arrivals"
local waits = check.in_batches(function()
  arrived, delay_s = 0, 0
  for _ = 1, p.cells // check.batches do
    sim.run_for(random:exponential(cell_s / p.load))
    send(random:pick(vcs))
  end
  return (delay_s / arrived - idle_path_s) / cell_s
end)

-- Pollaczek and Khinchine's mean wait, for a constant service time.
check.against("wait", waits, p.load / (2 * (1 - p.load)))
sim.plot { name = "wait", x = "load", y = { "wait", "wait_theory" },
  title = "The wait at a port, and M/D/1", x_label = "Load", y_label = "Cell times" }
