-- A link admits calls up to its reservable share: a multipoint VC takes it once and away from the
-- root, a point-to-point VC both ways, and a release gives it back.
local sim = require "atmcast"
local calls = require "_calls"

local p = sim.params { service = sim.sweep { "cbr", "vbr" } }
local s = sim.topology.line { n = 2, link = { rate = "10Mbps", reservable = "50%" } }
local a, b, c = calls.endpoint("a", s[1]), calls.endpoint("b", s[2]), calls.endpoint("c", s[2])
local three = { traffic = { service = "cbr", pcr = "3Mbps" } }
if p.service == "vbr" then
  three.traffic = { service = "vbr", pcr = "8Mbps", scr = "3Mbps", mbs = 10 }
end

local function expect_call(method, caller, called, outcome)
  calls.forget()
  local vc = caller[method](caller, called.address, three)
  sim.run_for(1)
  calls.expect_told(caller, { outcome })
  return vc
end

local tree = calls.tree(a, { b, c }, three)
sim.expect_equal(#sim.vcs()[1].leaves, 2)
expect_call("multicast", a, b, "fail b 37")
expect_call("call", b, a, "fail a 37")
expect_call("multicast", b, a, "ack a"):release()
tree:drop(b.address)
sim.run_for(1)
expect_call("multicast", a, b, "fail b 37")
tree:drop(c.address)
sim.run_for(1)

local both_ways = expect_call("call", a, b, "ack b")
expect_call("multicast", b, a, "fail a 37")
both_ways:release()
sim.run_for(1)
expect_call("call", b, a, "ack a")
