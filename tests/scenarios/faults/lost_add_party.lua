-- SSCOP gives up after 7 s, and discards an ADD PARTY with that. When the link returns, STATUS
-- ENQUIRY shows that the peer has no such party: a temporary failure, and not T399's cause 102.
local sim = require "atmcast"
local switches = sim.topology.line { n = 2, switch = { saal = "sscop" } }
local first = sim.host("first", switches[2]):add("lua", {})
local second = sim.host("second", switches[2]):add("lua", {})
local failure, acks = {}, 0
local root = sim.host("root", switches[1]):add("lua", {
  on_ack = function() acks = acks + 1 end,
  on_fail = function(_, _, cause) failure = { cause = cause, time = sim.now() } end,
})
local vc = root:multicast(first.address)

sim.run_until(10)
sim.fault.cut(sim.link_between(switches[1], switches[2]), { silent = true, duration = 10 })
vc:add(second.address)
sim.run_until(30)
sim.expect_equal(failure.cause, 41)
sim.expect_between(failure.time, 20, 21.1, "with the first BGN after the cut")

vc:add(second.address)
sim.run_for(1)
sim.expect_equal(acks, 2, "the call is still up, and takes the leaf")
