-- A cluster as large as its protocols allow: `atmcast run scale --set arch=mcs --set members=32767`.
--
-- The members register at a pace that the switches can keep up with. Then all join within a second,
-- and under a mesh each of those joins reaches every member. Last, one host sends to them all.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.param("mesh", "the architecture"),
  members = sim.param(1000, "hosts that join"),
  groups = sim.param(1, "that each member joins"),
  switches = sim.param(200, "that the members are shared among"),
  packets = sim.param(10, "to each group, a second apart"),
}
local seconds_a_call = 0.05

local core = sim.switch("core")
local hosts, groups = {}, {}
local regions = {}
for s = 1, p.switches do
  local r = (s - 1) // 16 + 1
  if not regions[r] then
    regions[r] = sim.switch("region" .. r)
    sim.link(core, regions[r])
  end
  local edge = sim.switch("edge" .. s)
  sim.link(regions[r], edge)
  for i = #hosts + 1, s * p.members // p.switches do
    hosts[i] = sim.host("h" .. i, edge)
  end
end
for g = 1, p.groups do
  groups[g] = ("224.1.%d.%d"):format(g // 256, g % 256)
end

-- The members' VCs to the MARS stay open, or the joins would be a storm of calls as well.
local registration = 5 + p.members * seconds_a_call
sim.deploy(p.arch, {
  hosts = hosts,
  groups = groups,
  at = core,
  spread = registration,
  options = p.arch:find("^m") and { mars_client = { mars_vc_idle = 0 } } or nil,
})
sim.run_for(registration + 30)

for _, group in ipairs(groups) do
  for _, host in ipairs(hosts) do
    host:join(group)
    sim.run_for(1 / p.members)
  end
end
sim.run_for(30)

-- A trickle opens each group's VC in its turn, and keeps it from falling idle.
local sender, trickles = hosts[1], {}
for g, group in ipairs(groups) do
  trickles[g] = sender:send(group, { bytes = 100, interval = 20 })
  sim.run_for(p.members * seconds_a_call)
end
for _, trickle in ipairs(trickles) do
  trickle:stop()
end
sim.run_for(5)

sim.reset_metrics()
for _, group in ipairs(groups) do
  sender:send(group, { bytes = 100, interval = 1, count = p.packets })
  sim.run_for(1 / p.groups)
end
sim.run_for(p.packets)
sim.expect_equal(sim.metric("delivered"), p.groups * p.packets * (p.members - 1), "all hear all")
