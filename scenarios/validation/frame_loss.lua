-- Frame loss on a link that loses cells at random, against 1 - (1 - p)^cells.
--
-- That formula holds for a frame whose predecessor arrived (`alone`). Over all frames (`loss`) a
-- little more is lost, since AAL5 runs a frame that lacks its last cell into the next.
local sim = require "atmcast"
local check = require "_check"

local p = sim.params {
  cells = sim.sweep({ 1, 4, 32, 192 }, "cells in a frame"),
  rate = sim.param(0.005, "share of cells that the link loses"),
  frames = sim.param(100000, "frames that are measured"),
}

local switch, last, arrived, in_a_row = sim.switch "s", 0, 0, 0
local receiver = sim.host("receiver", switch):add("lua", {
  on_frame = function(_, octets)
    local number = string.unpack("I4", octets)
    last, arrived, in_a_row = number, arrived + 1, in_a_row + (number == last + 1 and 1 or 0)
  end,
})
local vc = sim.host("sender", switch):add("lua", {}):call(receiver.address)
sim.run_for(1)
sim.fault.loss(receiver.host.link, { rate = p.rate })

local padding, batch, number = ("x"):rep(48 * p.cells - 12), p.frames // check.batches, 0
local alone = {}
local losses = check.in_batches(function()
  arrived, in_a_row = 0, 0
  for _ = 1, batch do
    number = number + 1
    vc:send(string.pack("I4", number) .. padding)
    sim.run_for "10ms"
  end
  table.insert(alone, 1 - in_a_row / arrived)
  return 1 - arrived / batch
end)
table.remove(alone, 1) -- the warm-up's

-- A frame starts cleanly if the last cell before it arrived, or if all of the frame before was
-- lost and that one had started cleanly.
local whole = math.pow(1 - p.rate, p.cells)
local starts_cleanly = (1 - p.rate) / (1 - math.pow(p.rate, p.cells))
check.against("alone", alone, 1 - whole)
check.against("loss", losses, 1 - whole * starts_cleanly)
sim.plot { name = "loss", x = "cells", y = { "loss", "loss_theory", "alone", "alone_theory" },
  log_x = true, log_y = true, title = "Frames lost to random cell loss",
  x_label = "Cells in a frame", y_label = "Share of frames" }
