-- RFC 2121 §6: the bound for M1 mesh groups and M2 served groups leaves out a member's 2·M2 VCs.
-- The cluster grows until some member no longer hears every other in every group.
local sim = require "atmcast"

local p = sim.params { m1 = sim.sweep { 2, 3 }, m2 = sim.sweep { 2, 4 }, max_vcs = 26 }

local switch = sim.switch "s"
local function add_host(name) return sim.host(name, switch, { max_vcs = p.max_vcs }) end
local mars, groups, members = add_host("mars"):add "mars_server", {}, {}
for i = 1, p.m1 + p.m2 do
  groups[i] = "224.1.1." .. i
  if i > p.m1 then
    add_host("mcs" .. i):add("mcs", { mars = mars, groups = groups[i] })
  end
end

local function add_member()
  local member = add_host("h" .. #members + 1)
  member:add("mars_client", { mars = mars, mars_vc_idle = 0 })
  for _, group in ipairs(groups) do
    member:join(group)
  end
  table.insert(members, member)
  sim.run_for(15)
end

local function all_hear_all()
  local before = sim.metric "delivered"
  for _, member in ipairs(members) do
    for _, group in ipairs(groups) do
      member:send(group, { bytes = 40 })
    end
  end
  sim.run_for(15)
  return sim.metric "delivered" - before == #groups * #members * (#members - 1)
end

repeat
  add_member()
until not all_hear_all()

local largest, published = #members - 1, (p.max_vcs - 2) // p.m1
sim.record("members", largest)
sim.record("published_bound", published)
sim.expect(p.m2 < largest and largest < published, "the RFC's bound applies, and is too high")
sim.expect_equal(largest, (p.max_vcs - 2 - 2 * p.m2) // p.m1)
