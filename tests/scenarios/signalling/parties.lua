-- UNI 3.1 §5.6.1 to §5.6.3: a party travels as ADD PARTY along the tree and as SETUP beyond it, and
-- goes with DROP PARTY, or with RELEASE where it was the last.
local sim = require "atmcast"
local calls = require "_calls"

local s = sim.topology.line { n = 2 }
local root = calls.endpoint("root", s[1])
local b, c, d = calls.endpoint("b", s[2]), calls.endpoint("c", s[2]), calls.endpoint("d", s[1])
local vc = calls.tree(root, { b })

vc:add(c.address)
vc:add(d.address)
sim.run_for(1)
calls.expect_sent(root, s[1], { "ADD PARTY", "ADD PARTY" })
calls.expect_sent(s[1], root, { "ADD PARTY ACK", "ADD PARTY ACK" })
calls.expect_sent(s[1], s[2], { "ADD PARTY" })
calls.expect_sent(s[2], c, { "SETUP", "CONNECT ACK" })
calls.expect_sent(s[2], b, {})
local added = sim.messages { "ADD PARTY", from = root }
local first, second = added[1].fields, added[2].fields
sim.expect_equal(first.call_reference, second.call_reference)
sim.expect(first.endpoint_reference ~= second.endpoint_reference, "each party has its reference")
sim.expect(first.endpoint_reference ~= 0, "0 is the first party's")
vc:send("all")
sim.expect(not calls.incoming(c):send("up"), "a leaf cannot send")
sim.run_for("1min")
calls.expect_told(c, { "call root", "frame all" })
calls.expect_told(b, { "frame all" })

-- The root drops the first party, and the call lives on.
calls.forget()
vc:drop(b.address)
sim.run_for("1min")
calls.expect_sent(root, s[1], { "DROP PARTY 16" })
calls.expect_sent(s[1], s[2], { "DROP PARTY 16" })
calls.expect_sent(s[2], b, { "RELEASE 16" })
sim.expect_count({ "DROP PARTY ACK" }, 2)
vc:send("rest")
sim.run_for(1)
calls.expect_told(b, { "release 16" })
calls.expect_told(c, { "frame rest" })
calls.expect_told(root, {})

-- The last leaf behind a link leaves of its own accord.
calls.forget()
calls.incoming(c):release()
sim.run_for("1min")
calls.expect_sent(s[2], s[1], { "RELEASE 16" })
calls.expect_sent(s[1], root, { "DROP PARTY 16" })
calls.expect_told(root, { "drop c 16" })

calls.forget()
calls.incoming(d):release()
sim.run_for("1min")
calls.expect_sent(s[1], root, { "RELEASE 16" })
calls.expect_told(root, { "release 16" })
sim.expect_equal(#sim.vcs(), 0)
