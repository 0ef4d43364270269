-- §4.3: with n levels a packet passes through n + 1 calls, and a server's VCs are those that its
-- children, sources and parent account for.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params { levels = sim.sweep { 1, 2, 3, 4 } }
local group, fanout, senders, hosts = "224.1.1.1", 2, 3, {}
local switches = sim.topology.tree { fanout = 2, depth = 4 }
for i = 1, 16 do
  hosts[i] = sim.host("h" .. i, switches[#switches - (i - 1) % 8])
end
local servers = sim.deploy("hms", { hosts = hosts, levels = p.levels, fanout = fanout }).hms
sim.run_until(5)
for i, host in ipairs(hosts) do
  host:join(group)
  if i <= senders then
    host:send(group, { bytes = 1500, count = 4, interval = 0.01 })
  end
end
sim.run_for(5)

for i, host in ipairs(hosts) do
  local user = army.user(host)
  sim.expect_equal(host:received(group), 4 * (senders - (i <= senders and 1 or 0)), host.name)
  sim.expect_equal(user:count("reflected"), i <= senders and 4 or 0, "its own come back")
  sim.expect_equal(user:status().hearing[1].calls, p.levels + 1, "calls, as the header counts them")

  local calls, at = 1, host
  while at ~= servers[1] do
    calls, at = calls + 1, sim.vcs({ role = "data", kind = "p2mp", leaf = at })[1].root
  end
  sim.expect_equal(calls, p.levels + 1, "calls, as the network holds them")
end

local function vcs_at(host, role)
  return #sim.vcs { role = role, root = host } + #sim.vcs { role = role, leaf = host }
end
sim.expect_equal(#servers, fanout ^ p.levels - 1)
for i, host in ipairs(servers) do
  local is_lowest = i > #servers // 2
  local children = is_lowest and #hosts / fanout ^ (p.levels - 1) or fanout
  sim.expect_equal(vcs_at(host, "data"), 1 + (i == 1 and senders or 1), host.name)
  sim.expect_equal(vcs_at(host, "control"), children + 1 + (i == 1 and 0 or 2), host.name)
end
