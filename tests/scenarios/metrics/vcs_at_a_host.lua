-- member_vcs follows the busiest host down as well as up.
local sim = require "atmcast"

local switch = sim.switch("s")
local peers = {}
for _, name in ipairs { "a", "b", "c", "d" } do
  peers[name] = sim.host(name, switch):add("lua", {})
end
local function most_now()
  sim.run_for(1)
  sim.reset_metrics()
  return sim.metric("member_vcs")
end

local calls = {}
for i = 1, 3 do
  calls[i] = peers.a:call(peers.b.address)
end
local other = peers.c:call(peers.d.address)
sim.expect_equal(most_now(), 3)
calls[1]:release()
sim.expect_equal(most_now(), 2)
calls[2]:release()
calls[3]:release()
sim.expect_equal(most_now(), 1, "c and d still have theirs")
other:release()
sim.expect_equal(most_now(), 0)
