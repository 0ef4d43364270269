-- UNI 3.1 §5.5.1, §5.5.2, §5.5.4: a call is set up, used both ways and cleared, link by link.
local sim = require "atmcast"
local calls = require "_calls"

local p = sim.params { releaser = sim.sweep { "caller", "called" } }
local s = sim.topology.line { n = 2 }
local a, b = calls.endpoint("a", s[1]), calls.endpoint("b", s[2])

local vc = a:call(b.address)
sim.run_for(1)
calls.expect_sent(a, s[1], { "SETUP", "CONNECT ACK" })
calls.expect_sent(s[1], a, { "CALL PROCEEDING", "CONNECT" })
calls.expect_sent(s[1], s[2], { "SETUP", "CONNECT ACK" })
calls.expect_sent(s[2], b, { "SETUP", "CONNECT ACK" })
calls.expect_sent(b, s[2], { "CONNECT" })
local setup = sim.messages({ "SETUP", to = b })[1].fields
sim.expect(setup.called and setup.calling and setup.called ~= setup.calling, "SETUP names both")
sim.expect_equal(setup.endpoint_reference, nil, "only a multipoint call has parties")

vc:send("there")
calls.incoming(b):send("back")
sim.run_for(1)
calls.expect_told(a, { "ack b", "frame back" })
calls.expect_told(b, { "call a", "frame there" })

sim.forget_messages()
sim.run_for("10min")
sim.expect_count({ protocol = "Q.2931" }, 0, "no timer of a connected call runs on")

local path = p.releaser == "caller" and { a, s[1], s[2], b } or { b, s[2], s[1], a }
local own = p.releaser == "caller" and vc or calls.incoming(b)
own:release()
sim.run_for("10min")
for i = 1, 3 do
  calls.expect_sent(path[i], path[i + 1], { "RELEASE 16" })
  sim.expect_count({ from = path[i + 1], to = path[i], protocol = "Q.2931" }, 1)
  sim.expect_count({ "RELEASE COMPLETE", from = path[i + 1], to = path[i] }, 1)
end
calls.expect_told(path[1], {})
calls.expect_told(path[4], { "release 16" })
sim.expect_equal(#sim.vcs(), 0)
