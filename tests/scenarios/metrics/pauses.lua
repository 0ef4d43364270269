-- A cut that is too short to clear a call interrupts service for its own length, whenever the senders
-- pause, provided that it costs a packet.
local sim = require "atmcast"
local p = sim.params {
  arch = sim.sweep { "mesh", "mcs", "hms", "earth" },
  case = sim.sweep { 1, 2, 3, 4, 5 },
}
local draw, group, interval = sim.random("case" .. p.case), "224.1.1.1", 0.02
local switches = sim.topology.line { n = draw:integer(2, 4) }
local near, far = switches[1], switches[#switches]
local hosts = { sim.host("a", near), sim.host("b", near), sim.host("c", far), sim.host("d", far) }
sim.deploy(p.arch, { hosts = hosts, groups = { group }, at = draw:pick(switches) })
sim.run_until(10)
hosts[3]:join(group)
hosts[4]:join(group)

local length = draw:uniform(0.3, 1.5)
for i = 1, 2 do
  local flow
  local function start() flow = hosts[i]:send(group, { bytes = 200, interval = interval }) end
  local stop_at = i == 1 and 30 + draw:uniform(0.1, length + 0.2) or draw:uniform(25, 32)
  sim.at(15 + draw:uniform(0, 1), start)
  if p.case > 1 then
    sim.at(stop_at, function() flow:stop() end)
    sim.at(stop_at + draw:pick { 0.3, 2, 20 }, start)
  end
end
sim.run_until(30)
sim.fault.cut(sim.link_between(switches[1], switches[2]), { duration = length })
sim.run_until(70)
sim.expect_near(sim.metric "failover_s", length, interval + 0.002, "failover_s")
sim.expect_equal(sim.metric "unjudged_pairs", 0, "unjudged_pairs")
