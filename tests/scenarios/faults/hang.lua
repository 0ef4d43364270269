-- A hung host keeps its calls and takes new ones. Its timers and its news wait; its frames are lost.
local sim = require "atmcast"
local switch = sim.switch("s")
local events = {}
local function log(what) events[#events + 1] = what .. " at " .. sim.now() end

local host = sim.host("b", switch)
local sleeper = host:add("lua", {
  on_start = function() sim.after(3, function() log("timer") end) end,
  on_call = function() log("call") end,
  on_frame = function() log("frame") end,
})
local caller = sim.host("a", switch):add("lua", { on_ack = function(vc) vc:send("x") end })

sim.run_until(1)
sim.fault.hang(host, { duration = 5 })
local vc = caller:call(sleeper.address)
sim.run_until(5)
sim.expect_equal(vc.state, "up")
sim.expect_equal(events, {})
sim.run_until(7)
sim.expect_equal(events, { "call at 6.0", "timer at 6.0" })
