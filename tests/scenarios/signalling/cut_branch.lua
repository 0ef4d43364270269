-- UNI 3.1 §5.5.6.10: calls outlive a failed link until T309 expires, and then clear with cause 27.
local sim = require "atmcast"
local calls = require "_calls"

local p = sim.params { saal = sim.sweep { "assured", "sscop" } }
local s = sim.topology.line { n = 2, switch = { saal = p.saal } }
local trunk = sim.link_between(s[1], s[2])
local root, near = calls.endpoint("root", s[1]), calls.endpoint("near", s[1])
local b, c = calls.endpoint("b", s[2]), calls.endpoint("c", s[2])
sim.run_for(2)
local vc = calls.tree(root, { near, b, c })

sim.fault.cut(trunk, { duration = 5 })
vc:send("lost")
sim.run_for("1min")
vc:send("kept")
sim.run_for(1)
calls.expect_told(b, { "frame kept" })
calls.expect_told(root, {})
if p.saal == "sscop" then
  -- §5.5.6.9: messages may have been lost, so each end asks.
  for i = 1, 2 do
    sim.expect_sequence {
      { "STATUS ENQUIRY", from = s[i], to = s[3 - i] },
      { "STATUS", from = s[3 - i], to = s[i], fields = { cause = 30 } },
    }
  end
end

calls.forget()
sim.fault.cut(trunk, { duration = 20 })
sim.run_for(9.9)
calls.expect_told(root, {})
calls.expect_told(b, {})
sim.run_for(0.2)
calls.expect_told(root, { "drop b 27", "drop c 27" })
calls.expect_told(b, { "release 27" })
calls.expect_told(c, { "release 27" })

sim.run_for(15)
vc:add(c.address)
sim.run_for(1)
vc:send("again")
sim.run_for(1)
calls.expect_told(near, { "frame again" })
calls.expect_told(c, { "call root", "frame again" })
calls.expect_told(b, {})
