-- A cluster on one switch, and ways to watch it.
local sim = require "atmcast"

local cluster = {}

cluster.group = "224.1.1.1"

local function agents_of(hosts)
  local agents = {}
  for i, host in ipairs(hosts) do
    agents[i] = host.agents[1]
  end
  return agents
end

-- Deploys `count` hosts, and runs until they have registered unless `cold` is set.
function cluster.deploy(arch, count, options, cold)
  local switch = sim.switch "s"
  local hosts = {}
  for i = 1, count do
    hosts[i] = sim.host("h" .. i, switch)
  end
  options = options or {}
  options.hosts, options.groups = hosts, options.groups or { cluster.group }
  local servers = sim.deploy(arch, options)
  if not cold then
    sim.run_for(2)
  end
  return {
    switch = switch,
    hosts = hosts,
    clients = agents_of(hosts),
    mars_hosts = servers.mars,
    marses = agents_of(servers.mars),
    mars = servers.mars[1].agents[1],
    mcs_hosts = servers.mcs,
    mcses = agents_of(servers.mcs),
  }
end

-- The first host sends to the others, ten times a second.
function cluster.stream(net, group)
  group = group or cluster.group
  for i = 2, #net.hosts do
    net.hosts[i]:join(group)
  end
  sim.run_for(1)
  local flow = net.hosts[1]:send(group, { bytes = 100, interval = "100ms" })
  sim.run_for(1.05)
  return flow
end

-- How many packets the host gets in the next second.
function cluster.rate(host, group)
  local before = host:received(group or cluster.group)
  sim.run_for(1)
  return host:received(group or cluster.group) - before
end

-- Runs until the condition holds, and returns how long that took, to 10 ms; nil after `limit`.
function cluster.time_until(condition, limit)
  local start = sim.now()
  while not condition() do
    if sim.now() - start > limit then
      return nil
    end
    sim.run_for "10ms"
  end
  return sim.now() - start
end

function cluster.time_to_note(agent, note, limit)
  local before = agent:count(note)
  return cluster.time_until(function()
    return agent:count(note) > before
  end, limit)
end

function cluster.time_to_packet(host, limit)
  local before = host:received(cluster.group)
  return cluster.time_until(function()
    return host:received(cluster.group) > before
  end, limit)
end

-- Returns a function that lists the matching messages sent from now on.
function cluster.watch(message, from, to)
  local since = sim.now()
  return function()
    return sim.messages { type = message, from = from, to = to, since = since }
  end
end

function cluster.leaves(agent, group)
  return agent:status().leaves[group or cluster.group] or {}
end

return cluster
