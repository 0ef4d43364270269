-- UNI 3.1 §5.5.6.12: when SSCOP is reset, it may lose a CONNECT. The STATUS that follows shows a
-- caller that still waits, so the call is cleared, and no callee keeps a VC that its caller gave up.
local sim = require "atmcast"
local open = 0
local function opened() open = open + 1 end
local function closed() open = open - 1 end
local function hang_up(vc) vc:release() end

for _ = 1, 120 do
  local switches = sim.topology.line { n = 2, switch = { saal = "sscop" } }
  local name = switches[1].name
  local a = sim.host(name .. "a", switches[1]):add("lua", { on_ack = hang_up })
  local b = sim.host(name .. "b", switches[2]):add("lua", { on_call = opened, on_release = closed })
  local trunk = sim.link_between(switches[1], switches[2])
  sim.at(5, function() sim.fault.loss(trunk, { rate = 0.3, burst = 3, duration = 20 }) end)
  for second = 5, 24 do
    sim.at(second, function() a:call(b.address) end)
  end
end
sim.run_until(200)
sim.expect_equal(open, 0, "VCs that callees still hold")
