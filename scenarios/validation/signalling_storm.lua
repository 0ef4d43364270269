-- What it does to each architecture when all hosts join, or all fail over, at once.
--
-- The hosts share one switch, and all send. In a "failover" the group is whole when its server
-- crashes: the MARS of a mesh, the active MCS, or the root of the hierarchy. Each has a standby.
-- whole_s is the time from which every packet reaches every member again, to within 5%.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.sweep({ "mesh", "mcs", "hms" }, "the architecture"),
  event = sim.sweep({ "join", "failover" }, "what all do at once"),
  members = sim.sweep({ 16, 32, 64, 128 }, "hosts in the group"),
  repairs = sim.param(false, "whether MARS and MCS run with the repairs of their flaws"),
  window = sim.param(4, "ADD PARTYs that a MARS client leaves unanswered; 0 is no limit"),
}
assert(p.event == "join" or p.event == "failover", "event must be join or failover")
assert(p.members >= 4, "members must be at least 4")
local group, calls_per_s = "224.1.1.1", 100
local all_pairs = p.members * (p.members - 1)

local switch, hosts = sim.switch "s", {}
for i = 1, p.members do
  hosts[i] = sim.host("h" .. i, switch)
end
local spread = 1 + p.members / 20
local servers = sim.deploy(p.arch, { hosts = hosts, groups = { group }, spread = spread,
  mars = 2, mcs = 2, standby = 1, repairs = p.repairs,
  options = { mars_client = { window = p.window } } })
sim.run_for(2 * spread + 5)

-- Everybody sends a packet, round after round, until none has been missed for `calm` seconds.
local function time_until_whole(start, calm)
  local whole_since = start
  local deadline = start + 120 + 3 * all_pairs / calls_per_s
  while sim.now() < deadline do
    local before = sim.metric "delivered"
    for _, host in ipairs(hosts) do
      host:send(group, { bytes = 40 })
    end
    sim.run_for(math.max(0.05, (sim.now() - start) / 20))
    local reached = (sim.metric "delivered" - before) / all_pairs
    sim.record("pairs_reached", reached)
    if reached ~= 1 then -- more, if some had been held back
      whole_since = sim.now()
    elseif sim.now() - whole_since >= calm then
      return whole_since - start
    end
  end
end

local start, messages = sim.now(), sim.metric "signalling_messages"
for _, host in ipairs(hosts) do
  host:join(group)
end
sim.run_for(0.1) -- a sender that finds the group empty would wait for up to 10 s
local whole_s = time_until_whole(start, 1)

if p.event == "failover" and sim.expect(whole_s, "the group is whole before the crash") then
  messages = sim.metric "signalling_messages"
  sim.fault.crash((servers[p.arch] or servers.mars)[1])
  whole_s = time_until_whole(sim.now(), 45) -- RFC 2022's random waits to register and revalidate
end
sim.record("whole_s", whole_s)
sim.record("messages", sim.metric "signalling_messages" - messages)

-- A switch handles about 100 calls a second. A mesh needs a party for each pair, and a server one
-- for each sender and each receiver (draft-ietf-ion-marsmcs-00, Appendix A). That holds
-- until the calls that wait at the switch are more than it can answer within twice T303.
local waiting = p.members * (p.window > 0 and p.window or p.members)
if p.event == "join" and (p.arch ~= "mesh" or waiting < 8 * calls_per_s) then
  local theory_s = (p.arch == "mesh" and all_pairs or 2 * p.members) / calls_per_s
  sim.record("theory_s", theory_s)
  sim.expect_between(whole_s or math.huge, 0.85 * theory_s, 1.15 * theory_s + 0.3,
    "the storm's length, with 0.3 s to resolve the group and for the last round")
end

local verb = p.event == "join" and "join" or "fail over"
sim.plot { name = p.event, x = "members", y = "whole_s", by = "arch", where = { event = p.event },
  log_x = true, log_y = true, title = ("Until all hear all, when all %s at once"):format(verb),
  x_label = "Members, all of which send", y_label = "Time" }
