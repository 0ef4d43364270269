-- UNI 3.1 §5.5.6.11: a STATUS ENQUIRY is sent again when T322 expires, and then the call is cleared
-- with cause 41. The answer here waits behind the SETUPs of another host.
local sim = require "atmcast"
local calls = require "_calls"

local s = sim.switch("s", { saal = "sscop", setup_time = "500ms" })
local a, b, crowd = calls.endpoint("a", s), calls.endpoint("b", s), calls.endpoint("crowd", s)
a:call(b.address)
sim.run_for(5)
calls.forget()

for _ = 1, 30 do
  crowd:call(b.address)
end
sim.fault.cut(a.host.link, { duration = 1 })
sim.run_for(12)
sim.expect_sequence {
  { "STATUS ENQUIRY", from = a },
  { "STATUS ENQUIRY", from = a, after = 3.99, within = 4.01 },
  { "RELEASE", from = a, after = 3.99, within = 4.01, fields = { cause = 41 } },
}
sim.expect_count({ "STATUS ENQUIRY", from = a }, 2)
calls.expect_told(a, { "release 41" })
