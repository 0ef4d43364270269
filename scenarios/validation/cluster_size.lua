-- The largest cluster that fits its interfaces, against the formulas of RFC 2121.
--
-- Every interface has the same limit. Members arrive one by one, and each sends to and receives
-- from every group, until a packet fails to reach somebody. Each group has an MCS of its own.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "mesh", "mcs" }, "the architecture"),
  groups = sim.sweep({ 1, 2, 4 }, "groups, all of which every member uses"),
  max_vcs = sim.param(64, "VCs at each interface: VCmax"),
  max_leaves = sim.param(32768, "leaves of each VC: LEAFmax"),
}
assert(p.arch == "mesh" or p.arch == "mcs", "arch must be mesh or mcs")
assert(p.groups >= 1 and p.groups <= 255, "groups must be from 1 to 255")

local switch = sim.switch "s"
local function add_host(name)
  return sim.host(name, switch, { max_vcs = p.max_vcs, max_leaves = p.max_leaves })
end

local mars, groups, members = add_host("mars"):add "mars_server", {}, {}
for i = 1, p.groups do
  groups[i] = "224.1.1." .. i
  if p.arch == "mcs" then
    add_host("mcs" .. i):add("mcs", { mars = mars, groups = groups[i] })
  end
end

local function all_hear_all()
  local before = sim.metric "delivered"
  for _, member in ipairs(members) do
    for _, group in ipairs(groups) do
      member:send(group, { bytes = 40 })
    end
  end
  sim.run_for(15) -- outlasts the hold-down of a sender that found its group empty
  return sim.metric "delivered" - before == #groups * #members * (#members - 1)
end

repeat
  local member = add_host("h" .. #members + 1)
  member:add("mars_client", { mars = mars, mars_vc_idle = 0 }) -- the RFC's worst case
  for _, group in ipairs(groups) do
    member:join(group)
  end
  table.insert(members, member)
  sim.run_for(15)
until not all_hear_all()
sim.record("members", #members - 1)

-- §2: a member of a mesh needs M·N + 2 VCs. §6: an MCS needs N + 3, and the MARS N + M + 2.
local by_vcs = p.arch == "mesh" and (p.max_vcs - 2) // p.groups or p.max_vcs - p.groups - 2
local theory = math.min(by_vcs, p.max_leaves)
sim.record("members_theory", theory)
sim.expect_equal(#members - 1, theory, "the largest cluster")
sim.plot { name = "members", x = "groups", y = "members", by = "arch",
  title = "The largest cluster that works", x_label = "Groups", y_label = "Members" }
