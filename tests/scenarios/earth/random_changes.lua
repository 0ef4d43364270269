-- Flows and wishes change on narrow links while faults strike. In the end, once the flows have
-- stopped, no reservation and no bandwidth is left. Also for `atmcast explore`.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params {
  model = sim.sweep { "quantized", "full", "limited" },
  repairs = sim.sweep { false, true },
}
local net = mlis.deploy {
  receivers = 4, narrow = "12kbps", servers = 2, repairs = p.repairs,
  mis = { heterogeneity = p.model },
}
local senders, random = { net.sender, net.receivers[1] }, sim.random "changes"
sim.chaos { to = "3min" }

local flows = {}
local function start_flow(sender)
  flows[#flows + 1] = sender:send(mlis.group, { bytes = 200, interval = 2 })
  return flows[#flows]
end
for _, receiver in ipairs(net.receivers) do
  receiver:join(mlis.group)
end
for _, sender in ipairs(senders) do
  start_flow(sender)
  for _ = 1, 3 do
    local start, length = random:uniform(5, 120), random:uniform(0, 60)
    sim.at(start, function()
      local flow = start_flow(sender)
      sim.after(length, function() flow:stop() end)
    end)
  end
end
for _ = 1, 30 do
  local receiver, rate = net.receivers[random:integer(2, 4)], random:uniform(100, 2000)
  local sender = random:pick { senders[1], senders[2], senders, false } or nil
  sim.at(random:uniform(5, 180), function()
    receiver:reserve(mlis.group, { sender = sender, rate = rate })
  end)
end
sim.run_until "3min"
sim.expect_converged()
sim.expect(sim.metric "reserved_bps" > 0, "something was reserved")

for _, flow in ipairs(flows) do
  flow:stop()
end
sim.run_for(3)
sim.reset_metrics()
sim.run_for(1)
sim.expect_equal(sim.metric "reserved_bps", 0)
sim.expect_equal({ net.mis:paths(), net.mis:table(mlis.group).qos }, { {}, {} })
