-- MISs agree on a group's gateway, which gets QoS for a source that another's router brings in.
local sim = require "atmcast"
local p = sim.params { case = sim.sweep { "granted", "narrow", "crash" } }
local group, switch = "224.1.1.1", sim.switch "s"

-- The gateway and `near` are the first server's clients, and the ingress and `far` the second's.
local gateway = sim.host("gateway", switch)
local near = sim.host("near", switch, { reservable = p.case == "narrow" and "0%" or nil })
local ingress, far = sim.host("ingress", switch), sim.host("far", switch)
local servers = sim.deploy("earth", {
  hosts = { gateway, near, ingress, far }, mis = 2, sync = "scsp",
}).mis
local lans = { sim.lan "L1", sim.lan "L2" }
local first, source = sim.host("first", lans[1]), sim.host("source", lans[2])
sim.deploy("mrouter", { hosts = gateway, lans = lans[1] })
sim.deploy("mrouter", { hosts = ingress, lans = lans[2] })

local function lanes(root)
  local found = {}
  for _, vc in ipairs(root:agent("earth_client"):status().vcs) do
    if vc.source == source.ip and vc.group == group then
      found[vc.level] = vc.leaves
    end
  end
  return found
end

near:join(group)
far:join(group)
sim.run_for(20)
first:send(group, { bytes = 750, interval = 1 })
sim.run_for(3)
source:send(group, { bytes = 750, interval = "500ms" })
sim.run_for(5)
for _, server in ipairs(servers) do
  sim.expect_equal(server:agent("mis"):table(group).gateway, gateway.ip)
end
sim.expect_equal(lanes(ingress), { [0] = { gateway.ip } })
sim.expect_equal(lanes(gateway), { [0] = { near.ip, far.ip } })

local low = near:reserve(group, { sender = source, rate = "4kbps" })
local high = far:reserve(group, { sender = source })
sim.run_for(8)
if p.case == "crash" then
  sim.fault.crash(servers[1], { duration = 1 })
  sim.run_for(60)
end
sim.expect_equal(lanes(ingress), { [3] = { gateway.ip } })
sim.expect_equal(high.state, "reserved")
if p.case == "narrow" then
  sim.expect_equal({ low.state, low.reason }, { "refused", "capacity" })
  sim.expect_equal(lanes(gateway), { [0] = { near.ip }, [3] = { far.ip } })
else
  sim.expect_equal(low.state, "reserved")
  sim.expect_equal(lanes(gateway), { [1] = { near.ip }, [3] = { far.ip } })
end

low:cancel()
high:cancel()
sim.run_for(8)
sim.expect_equal(lanes(ingress), { [0] = { gateway.ip } })
sim.expect_equal(lanes(gateway), { [0] = { near.ip, far.ip } })
sim.expect_equal(sim.metric "duplicates", 0)
sim.expect_converged()
