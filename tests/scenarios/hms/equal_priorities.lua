-- §4.1: of candidates with one priority the lower address wins, among those that `peers` names.
local sim = require "atmcast"

local p = sim.params { listed = sim.sweep { false, true } }
local switch = sim.switch "s"
local hosts, servers, addresses = {}, {}, {}
for i = 1, 3 do
  hosts[i] = sim.host("c" .. i, switch)
  local before = hosts[i]:add("lua").address -- the next agent gets the next selector
  addresses[i] = before:sub(1, 19) .. string.char(before:byte(20) + 1)
end
local options = { unit = 1, priority = 1, peers = p.listed and addresses or nil }
for i = 3, 1, -1 do
  servers[i] = hosts[i]:add("hms_server", options)
end
table.sort(servers, function(a, b) return a.address < b.address end)

local function roles(first)
  return { servers[first]:status().role, servers[first + 1]:status().role }
end

sim.run_for(2)
sim.expect_equal({ roles(1), roles(2) }, { { "active", "standby" }, { "standby", "standby" } })
local standby, refusal = servers[2], "is not its unit's server now"
for _, verb in ipairs { "register", "deregister", "decline", "accept" } do
  sim.expect_error(function() standby[verb .. "_group"](standby, "224.1.1.1") end, refusal)
end
sim.expect_error(function() standby:set_parent(servers[1]) end, refusal)

sim.fault.crash(servers[1].host)
sim.run_for(2)
sim.expect_equal(roles(2), { "active", "standby" })
