-- The time to set up a call over SSCOP, when the called host's link loses cells at random.
--
-- The SETUP (three cells) and the CONNECT (one) must cross that link. Nothing follows either, so a
-- loss shows only when a POLL, sent every 750 ms, gets its STAT; the message is then sent again.
local sim = require "atmcast"
local check = require "_check"

local p = sim.params {
  rate = sim.sweep({ 0.002, 0.005, 0.01, 0.02, 0.05 }, "share of cells that the link loses"),
  calls = sim.param(20000, "calls that are measured"),
}
local POLL_S = 0.75

local switch, started, taken = sim.switch("s", { saal = "sscop" }), 0, nil
local called = sim.host("called", switch):add("lua", {})
local caller = sim.host("caller", switch):add("lua", {
  on_ack = function(vc)
    taken = sim.now() - started
    sim.at(sim.now() + 2, function() vc:release() end)
  end,
})

-- The time for one call, or nil if it fails. The link is idle again before the next.
local function time_call()
  started, taken = sim.now(), nil
  caller:call(called.address)
  sim.run_for(14)
  return taken
end

sim.run_for(5)
local clean_s = assert(time_call())
sim.fault.loss(called.host.link, { rate = p.rate })

local late_shares, failed = {}, 0
local means = check.in_batches(function()
  local total, connected, late = 0, 0, 0
  for _ = 1, p.calls // check.batches do
    local time = time_call()
    if time then
      total, connected = total + time, connected + 1
      late = late + (time > clean_s + POLL_S / 2 and 1 or 0)
    else
      failed = failed + 1
    end
  end
  table.insert(late_shares, late / connected)
  return total / connected
end)
table.remove(late_shares, 1) -- the warm-up's

-- The mean wait for a message of so many cells. Each failed try waits for a POLL and a STAT that
-- both arrive. One that lost its last cell, but not all, also spoils the next POLL that arrives.
local function recovery_s(cells)
  local kept = 1 - p.rate
  local whole, spoils = math.pow(kept, cells), p.rate - math.pow(p.rate, cells)
  return POLL_S * ((1 - whole) / (kept * kept) + spoils / kept) / whole
end
check.against("setup_s", means, clean_s + recovery_s(3) + recovery_s(1))
check.against("late", late_shares, 1 - math.pow(1 - p.rate, 4))
sim.record("failed", failed)
sim.plot { name = "setup", x = "rate", y = { "setup_s", "setup_s_theory" }, log_x = true,
  title = "Call set-up over SSCOP on a lossy link", x_label = "Share of cells lost",
  y_label = "Mean time to connect, s" }
