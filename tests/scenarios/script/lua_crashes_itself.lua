-- A callback may crash its own host, or release the VC that it is called for.
local sim = require "atmcast"
local new_peer = require "_peers"
local caller, log = new_peer("caller")
local function crash(vc)
  sim.fault.crash(vc.agent.host, { duration = 1 })
  sim.expect(not vc:send("last words"))
end
local function release(vc) vc:release() end

for i, options in ipairs {
  { on_call = crash },
  { on_frame = crash },
  { on_call = release },
  { on_frame = release },
} do
  local vc = caller:call((new_peer("peer" .. i, options)))
  sim.run_for(1)
  vc:send("one")
  vc:send("two")
  sim.run_for(30)
  sim.expect_equal(vc.state, "gone")
  sim.expect(log[#log] ~= "ack")
end

local starts = 0
new_peer("unlucky", {
  on_start = function(agent)
    starts = starts + 1
    if starts < 3 then sim.fault.crash(agent.host, { duration = 1 }) end
  end,
})
sim.run_for(5)
sim.expect_equal(starts, 3)
