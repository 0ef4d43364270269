-- Whether a cluster fits its switches, and if not, what ran out and where.
--
-- For the largest that fits: `atmcast search capacity --set max_vcs=64 --vary members=2..200`.
-- Every member sends to and receives from every group, which is the worst case of RFC 2121, and
-- each group has an MCS of its own. Members act in turn, each once the network has fallen quiet, so
-- that only room can run out and not time. No VC is released for being idle.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "mesh", "mcs", "hms", "earth" }, "the architecture"),
  members = sim.sweep({ 8, 16, 32 }, "hosts, dealt out to the switches in turn"),
  groups = sim.param(1, "all of which every member uses"),
  max_vcs = sim.param(1024, "VCs that each port of a switch holds"),
  max_leaves = sim.param(32768, "leaves that one VC may have"),
  topology = sim.param("one-switch", "one-switch, vbns, or a file, whose largest part is used"),
  mars_at = sim.param(0, "the MARS's switch, counted from 1; 0 is the most central"),
  mcs_at = sim.param(0, "the same for the MCSs"),
  mis_at = sim.param(0, "the same for EARTH's server"),
}
assert(p.members >= 2 and p.members % 1 == 0, "members must be a whole number, at least 2")
assert(p.groups >= 1 and p.groups % 1 == 0, "groups must be a whole number, at least 1")

local room = { max_vcs = p.max_vcs, max_leaves = p.max_leaves }
local switches = p.topology == "one-switch" and { sim.switch("switch", room) }
  or sim.topology.load(p.topology == "vbns" and "topologies/vbns.gml" or p.topology,
    { component = "largest", switch = room })

local hosts, groups, places = {}, {}, {}
for i = 1, p.members do
  hosts[i] = sim.host("h" .. i, switches[(i - 1) % #switches + 1])
end
for i = 1, p.groups do
  groups[i] = ("224.1.%d.%d"):format(1 + i // 256, i % 256)
end
for _, role in ipairs { "mars", "mcs", "mis" } do
  local number = p[role .. "_at"]
  assert(number == 0 or switches[number], ("%s_at must be from 0 to %d"):format(role, #switches))
  places[role] = switches[number]
end

-- A turn outlasts a call's way there and back, with a switch's processing at each hop.
local turn_s = 0.1
for _, link in ipairs(sim.links()) do
  turn_s = math.max(turn_s, 50 * 53 * 8 / link.rate)
end
local farthest_s = 0
for _, switch in ipairs(switches) do
  farthest_s = math.max(farthest_s, sim.route_delay(switches[1], switch) or 0)
end
turn_s = turn_s + 4 * farthest_s

-- Nobody leaves or joins once they send, so EARTH's senders need not ask for the members often.
local never = "1000h"
sim.deploy(p.arch, {
  hosts = hosts, groups = groups, per_group = true, places = places, spread = p.members * turn_s,
  options = {
    mars_client = { mars_vc_idle = 0, data_vc_idle = 0 },
    hms_user = { idle_time = never },
    earth_client = { data_vc_idle = 0, poll_interval = math.min(3600, p.members * 2) },
  },
})
sim.sample_every(0)

local shortages = {
  [45] = ("all %d VCs are taken"):format(p.max_vcs),
  [47] = ("a VC has all of its %d leaves"):format(p.max_leaves),
}

---What ran out first, if anything has.
---@return string?
local function shortage()
  for _, refusal in ipairs(sim.refusals()) do
    if shortages[refusal.cause] then
      return shortages[refusal.cause] .. (refusal.place and " on the link " .. refusal.place or "")
    end
  end
end

---Lets time pass until a whole turn has had no signalling, or something has run out.
local function settle()
  local deadline = sim.now() + 600 + p.members * turn_s
  repeat
    local before = sim.metric "signalling_messages"
    sim.run_for(turn_s)
  until sim.metric "signalling_messages" == before or shortage() or sim.now() > deadline
end

---@param action fun(host: atmcast.Host, group: string)
local function in_turn(action)
  for _, host in ipairs(hosts) do
    for _, group in ipairs(groups) do
      if shortage() then
        return
      end
      action(host, group)
      settle()
    end
  end
  sim.run_for(15) -- outlasts a retransmission, and the hold-down of a sender that found nobody
end

---@param host atmcast.Host
---@param group string
local function send(host, group)
  host:send(group, { bytes = 100 })
end

sim.run_for(p.members * turn_s + 15) -- the hosts register
in_turn(function(host, group)
  host:join(group)
end)
in_turn(send) -- opens the VCs
local before = sim.metric "delivered"
in_turn(send)

local lacking = shortage()
sim.expect(not lacking, lacking or "nothing runs out")
if not lacking then
  sim.expect_equal(sim.metric "delivered" - before, p.groups * p.members * (p.members - 1),
    "packets that came when each member sent to each group")
end
sim.plot { name = "port-vcs", x = "members", y = "port_vcs", by = "arch",
  title = "VCs at the busiest port, control VCs included", x_label = "Members, all of which send" }
