-- UNI 3.1 §5.7: what follows when a peer is silent. The cut is silent, and calls outlast it.
local sim = require "atmcast"
local calls = require "_calls"

local p = sim.params { timer = sim.sweep { "T303", "T399", "T398", "T308" } }
local s = sim.switch("s")
local root = calls.endpoint("root", s, { clear_after = "1000s" })
local b, c, d = calls.endpoint("b", s), calls.endpoint("c", s), calls.endpoint("d", s)
local vc = calls.tree(root, { b, c })
sim.fault.cut(root.host.link, { silent = true })

local function expect_after(first, seconds, second)
  sim.run_for(seconds + 1)
  sim.expect_sequence {
    { first, from = root },
    { second, from = root, after = seconds - 0.01, within = seconds + 0.01 },
  }
end

if p.timer == "T303" then
  root:call(d.address)
  expect_after("SETUP", 4, "SETUP")
elseif p.timer == "T399" then
  vc:add(d.address)
  sim.run_for(13.9)
  calls.expect_told(root, {})
  sim.run_for(0.2)
  calls.expect_told(root, { "fail d 102" })
elseif p.timer == "T398" then
  vc:drop(c.address)
  expect_after("DROP PARTY", 4, "DROP PARTY ACK")
else
  vc:release()
  expect_after("RELEASE", 30, "RELEASE")
  sim.run_for(30)
  expect_after("RESTART", 120, "RESTART") -- T316
  sim.run_for("5min")
  calls.expect_sent(root, s, { "RELEASE 16", "RELEASE 16", "RESTART", "RESTART" })
end
