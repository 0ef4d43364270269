-- Whether an MCS should keep its outgoing VC open while a group is silent (RFC 2149 §4.3).
--
-- One host sends a burst of five seconds every ten minutes, and members leave and come back in
-- between. The MCS keeps its VC, or releases it after a minute. With "release" it drops packets
-- while it has no VC; with "release-queue" they wait. Figures are for one burst and its silence.
local sim = require "atmcast"

local p = sim.params {
  policy = sim.sweep({ "keep", "release", "release-queue" }, "what the MCS does with an idle VC"),
  returns = sim.sweep({ 0, 4, 16, 32, 64, 128 }, "members that leave and come back in a silence"),
  members = sim.param(32, "hosts in the group"),
  bursts = sim.param(4, "bursts that are measured"),
}
local policies = {
  ["keep"] = {},
  ["release"] = { data_vc_idle = "1min" },
  ["release-queue"] = { data_vc_idle = "1min", packet_queue = 256 },
}
local options = assert(policies[p.policy], "policy must be keep, release or release-queue")
assert(p.members >= 1 and p.bursts >= 1, "members and bursts must be at least 1")
local group, period_s, packets, interval_s = "224.1.1.1", 600, 250, 0.02

local sites = sim.random("sites"):shuffled(sim.topology.load "topologies/vbns.gml")
local hosts = {}
for i = 1, p.members + 1 do
  hosts[i] = sim.host("h" .. i, sites[(i - 1) % #sites + 1])
end
-- Members keep their VCs to the MARS, so that all signalling is for the MCS's.
local server = sim.deploy("mcs", { hosts = hosts, groups = { group }, spread = 5,
  options = { mcs = options, mars_client = { mars_vc_idle = 0 } } }).mcs[1]
local sender = table.remove(hosts)
sim.run_for(10)
for _, host in ipairs(hosts) do
  host:join(group)
end
sim.run_for(5)

-- Returns the time until the last member has heard it.
local function burst()
  local start, before, heard_by = sim.now(), {}, 0
  for i, host in ipairs(hosts) do
    before[i] = host:received(group)
  end
  sender:send(group, { bytes = 200, interval = interval_s, count = packets })
  while heard_by < #hosts and sim.now() < start + period_s / 10 do
    if hosts[heard_by + 1]:received(group) > before[heard_by + 1] then
      heard_by = heard_by + 1
    else
      sim.run_for "1ms"
    end
  end
  return sim.now() - start
end

local churn = sim.random "churn"
local function plan_returns()
  for _ = 1, p.returns do
    local host, time = churn:pick(hosts), churn:uniform(10, period_s - 10)
    sim.after(time, function() host:leave(group) end)
    sim.after(time + 0.5, function() host:join(group) end)
  end
end

local start_s, held_s = 0, 0
local function cycle()
  local ending = sim.now() + period_s
  plan_returns()
  start_s = start_s + burst()
  sim.run_until(ending)
end

cycle()
start_s = 0
sim.reset_metrics()
sim.every(1, function()
  held_s = held_s + #sim.vcs { role = "data", root = server }
end)
for _ = 1, p.bursts do
  cycle()
end
sim.record("start_s", start_s / p.bursts)
sim.record("lost_per_member", packets - sim.metric "delivered" / (p.bursts * p.members))
sim.record("signalling", sim.metric "signalling_messages" / p.bursts)
sim.record("vc_held", held_s / (p.bursts * period_s))

for _, plot in ipairs {
  { name = "signalling", y = "signalling", title = "Signalling for a burst and its silence",
    y_label = "Signalling messages" },
  { name = "start", y = "start_s", title = "Until the last member hears a burst",
    y_label = "Time" },
} do
  plot.x, plot.by = "returns", "policy"
  plot.x_label = "Members that leave and come back in a silence"
  sim.plot(plot)
end
