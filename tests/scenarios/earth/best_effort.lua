-- EARTH alone: the server says nothing unasked, and senders learn of joins and leaves by polling.
local sim = require "atmcast"
local mlis = require "_mlis"
local net, r1, r2 = mlis.stream { rsvp = false }
sim.expect_never { protocol = "RSVP" }
sim.expect_equal(r1:received(mlis.group), net.flow.sent, "the first packet waits for the VC")

r2:leave(mlis.group)
sim.run_for(2.6)
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r1" })
r1:leave(mlis.group)
sim.run_for(2.6)
sim.expect_equal(sim.vcs { role = "data" }, {})
sim.expect_sequence { { "EARTH_LEAVE", from = r1 }, { "EARTH_NAK", to = net.sender } }

r2:join(mlis.group)
sim.run_for(2.6)
sim.expect_equal(mlis.rate(r2), 10)
sim.run_for(20)
local requests = sim.messages { "EARTH_REQUEST", from = net.sender }
for i = 2, #requests do
  sim.expect_between(requests[i].sent - requests[i - 1].sent, 1.5, 2.5)
end
sim.expect_count({ type = { "EARTH_MULTI", "EARTH_NAK" } }, #requests)
local answers = sim.messages "EARTH_MULTI"
sim.expect(answers[#answers].fields.unchanged, "a table that the sender has is not sent again")

net.flow:stop()
sim.run_for(123)
sim.expect_equal(sim.vcs { role = "data" }, {}, "an idle VC is released")
sim.expect_never { "EARTH_REQUEST", since = sim.now() }
sim.run_for(10)
