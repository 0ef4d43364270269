-- UNI 3.1 §5.4.5.15: each refusal has its cause, costs no other party anything, and holds nothing.
local sim = require "atmcast"
local calls = require "_calls"

local p = sim.params { uni = sim.sweep { "3.0", "3.1" } }
local s = { sim.switch("s1", { uni = p.uni }), sim.switch("s2") }
sim.link(s[1], s[2], { rate = "10Mbps", reservable = "50%" })
local root, near = calls.endpoint("root", s[1]), calls.endpoint("near", s[1])
local far, island = calls.endpoint("far", s[2]), calls.endpoint("island", sim.switch("s3"))
local busy, dead = calls.endpoint("busy", s[2], { max_vcs = 1 }), calls.endpoint("dead", s[2])
local nobody = far.address:sub(1, 19) .. "\x77"
local wide = { traffic = { service = "cbr", pcr = "6Mbps" } }

local blocker = far:call(busy.address)
sim.run_for(1)
sim.fault.crash(dead.host)
local vc = calls.tree(root, { near }, wide)
local narrow = calls.tree(root, { near })

for _, case in ipairs {
  { narrow, nobody, "fail nobody 1" },
  { narrow, island.address, "fail island 3" },
  { narrow, dead.address, "fail dead 27" },
  { narrow, busy.address, "fail busy 45" },
  { vc, far.address, "fail far " .. (p.uni == "3.0" and 51 or 37), wide },
} do
  case[1]:add(case[2])
  sim.run_for(1)
  root:call(case[2], case[4])
  sim.run_for("1min")
  calls.expect_told(root, { case[3], case[3] })
end
sim.expect_count({ "ADD PARTY REJECT", to = root }, 5)

vc:send("wide")
blocker:release()
sim.run_for(1)
narrow:add(busy.address)
sim.run_for(1)
calls.expect_told(near, { "frame wide" })
calls.expect_told(root, { "ack busy" })
