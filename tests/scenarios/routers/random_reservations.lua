-- Whatever styles, services and rates were asked for before, receivers that agree are all served.
local sim = require "atmcast"
local p = sim.params {
  levels = sim.sweep { "vbr", "cbr", "layered", "full" }, round = sim.sweep { 1, 2 },
}
local f = require("_figure4").build {
  mis = ({ cbr = { atm_service = "cbr" }, layered = { layered = true },
    full = { heterogeneity = "full" } })[p.levels],
  M2 = { rate = "2Mbps", reservable = "5%" },
}
local random = sim.random(p.levels .. p.round)
local function any(list) return list[math.floor(random:uniform(1, #list + 1))] end
local senders, flows, held = { f.S1, f.S2 }, {}, {}
local receivers = { sim.host("R5", f.L2), table.unpack(f.receivers) }
f.join(receivers)

local function send(sender)
  if flows[sender] then flows[sender]:stop() end
  flows[sender] = sender:send(f.group, { bytes = any { 375, 750 }, interval = "200ms" })
end
local function reserve(host, style, service, rate)
  local sender = ({ FF = any(senders), SE = senders })[style]
  held[#held + 1] = host:reserve(f.group, { sender = sender, service = service, rate = rate })
  return held[#held]
end
local styles, services = { "FF", "SE", "WF" }, { "guaranteed", "controlled_load" }

for _ = 1, 60 do
  if random:uniform(0, 1) < 0.2 then send(any(senders)) end
  reserve(any(receivers), any(styles), any(services), any { 4000, 12000, 30000, 90000 })
  sim.run_for(any { 0, 0.001, 1, 8 })
end

local style, service, last = any { "SE", "WF" }, any(services), {}
for _, sender in ipairs(senders) do
  send(sender)
end
for i, host in ipairs(receivers) do
  last[i] = reserve(host, style, service, 4000)
end
sim.run_for(180)
for i, reservation in ipairs(last) do
  sim.expect_equal({ reservation.state, reservation.reason }, { "reserved" }, receivers[i].name)
  reservation:cancel()
end
sim.run_for(5)
sim.expect_equal(f.server:agent("mis"):table(f.group).qos, {})
