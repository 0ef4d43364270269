-- Calls that a full VC table refuses, against Erlang B.
--
-- Calls arrive at random and last for a random time. Signalling is made instant, since a call
-- also holds its place while it is set up and cleared.
local sim = require "atmcast"
local check = require "_check"

local p = sim.params {
  erlangs = sim.sweep({ 6, 8, 10, 15 }, "calls that would be up, on average, with no limit"),
  max_vcs = sim.param(10, "places in the table"),
  calls = sim.param(40000, "calls that are measured"),
}
local holding_s, NO_VCI = 100, 45

local switch = sim.switch("s", { setup_time = 0 })
local called = sim.host("called", switch, { setup_time = 0, max_vcs = p.max_vcs }):add("lua", {})
local random, refused = sim.random "calls", 0
local caller = sim.host("caller", switch, { setup_time = 0 }):add("lua", {
  on_ack = function(vc)
    sim.after(random:exponential(holding_s), function() vc:release() end)
  end,
  on_fail = function(_, _, cause)
    refused = refused + (cause == NO_VCI and 1 or 0)
  end,
})

local batch = p.calls // check.batches
local blocking = check.in_batches(function()
  refused = 0
  for _ = 1, batch do
    caller:call(called.address)
    sim.run_for(random:exponential(holding_s / p.erlangs))
  end
  return refused / batch
end)

local erlang_b = 1
for places = 1, p.max_vcs do
  erlang_b = p.erlangs * erlang_b / (places + p.erlangs * erlang_b)
end
check.against("blocking", blocking, erlang_b)
sim.plot { name = "blocking", x = "erlangs", y = { "blocking", "blocking_theory" },
  title = "Calls refused, and Erlang B", x_label = "Offered load (erlangs)",
  y_label = "Share of calls" }
