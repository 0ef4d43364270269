-- What the routers' tests share.
local sim = require "atmcast"

local net = { group = "224.1.1.1", switch = sim.switch("s") }

-- What sim.deploy returns, with the hosts NAME1, NAME2… as `hosts`.
function net.cluster(name, count, options, architecture)
  options = options or {}
  options.hosts, options.spread = {}, 0
  for i = 1, count do
    options.hosts[i] = sim.host(name .. i, net.switch)
  end
  local cluster = sim.deploy(architecture or "mesh", options)
  cluster.hosts = options.hosts
  return cluster
end

-- A router's host and its agent.
function net.router(name, clusters, lans, options)
  local host = sim.host(name, net.switch)
  local deployed = sim.deploy(
    "mrouter",
    { hosts = host, clusters = clusters, lans = lans, options = { mrouter = options } }
  )
  return host, deployed.routers[1]
end

-- LANs, and one host on each.
function net.lans(count)
  local lans, hosts = {}, {}
  for i = 1, count do
    lans[i] = sim.lan("lan" .. i)
    hosts[i] = sim.host("h" .. i, lans[i])
  end
  return lans, hosts
end

-- Sends ten packets within a second, and returns how many copies each receiver got.
function net.probe(sender, receivers, group, ttl)
  group = group or net.group
  local counts = {}
  for i, receiver in ipairs(receivers) do
    counts[i] = receiver:received(group, sender)
  end
  sender:send(group, { bytes = 100, interval = 0.1, count = 10, ttl = ttl })
  sim.run_for(2)
  for i, receiver in ipairs(receivers) do
    counts[i] = receiver:received(group, sender) - counts[i]
  end
  return counts
end

-- How many hosts have a data VC of their own.
function net.roots(hosts)
  local count = 0
  for _, host in ipairs(hosts) do
    count = count + math.min(1, #sim.vcs { role = "data", root = host })
  end
  return count
end

-- A cluster of eight members that run IGMP with these options, and have nothing to send.
function net.passive_members(igmp, deployment, architecture)
  local cluster = net.cluster("m", 8, deployment, architecture)
  igmp.report_on_join = false
  for _, host in ipairs(cluster.hosts) do
    host:add("igmp", igmp)
    host:join(net.group)
  end
  sim.run_for(5)
  return cluster
end

return net
