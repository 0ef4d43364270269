-- A group of MARSs on a line of switches, one server and its hosts to each, and ways to watch it.
local sim = require "atmcast"

local group = {}

group.address = "224.1.1.1"

-- The default timers: a flush comes after two heartbeats and a tenth.
group.HELLO, group.RETRANSMIT, group.HEARTBEAT, group.FLUSH = 5, 2, 60, 126

local function agents_of(hosts)
  local agents = {}
  for i, host in ipairs(hosts) do
    agents[i] = host.agents[1]
  end
  return agents
end

-- Runs until all have registered. `options` are sim.deploy's, and `server` the MARSs' own.
function group.deploy(arch, servers, hosts_each, options, server)
  local switches, hosts = sim.topology.line { n = servers }, {}
  for i = 1, servers * hosts_each do
    hosts[i] = sim.host("h" .. i, switches[(i - 1) // hosts_each + 1])
  end
  options = options or {}
  options.hosts, options.groups = hosts, options.groups or { group.address }
  options.mars, options.sync, options.options = servers, "scsp", { mars_server = server or {} }
  local deployed = sim.deploy(arch, options)
  sim.run_for(3)
  return {
    switches = switches,
    hosts = hosts,
    clients = agents_of(hosts),
    mars_hosts = deployed.mars,
    marses = agents_of(deployed.mars),
    mcs_hosts = deployed.mcs,
    mcses = agents_of(deployed.mcs),
  }
end

-- A server added by hand, with a hundred CMIs that follow from its ID.
function group.add_server(id, switch, options)
  options = options or {}
  options.sync, options.scsp_id = "scsp", id
  options.cmi_min, options.cmi_max = 100 * id, 100 * id + 99
  return sim.host("mars" .. id, switch):add("mars_server", options)
end

-- The names of the hosts in a server's map, in order, with spaces between them.
function group.listed(mars, address, which)
  local by_address, names = {}, {}
  for _, host in ipairs(sim.hosts()) do
    by_address[host.agents[1].address] = host.name
  end
  for i, member in ipairs(mars:map(address or group.address)[which or "hosts"]) do
    names[i] = by_address[member] or "?"
  end
  table.sort(names)
  return table.concat(names, " ")
end

function group.expect_listed(marses, expected, message, address)
  for _, mars in ipairs(marses) do
    sim.expect_equal(group.listed(mars, address), expected, mars.name .. ": " .. message)
  end
end

-- How many packets the host gets in that many seconds.
function group.heard(host, seconds)
  local before = host:received(group.address)
  sim.run_for(seconds)
  return host:received(group.address) - before
end

-- The CSA records that have gone from one host to another since then, but for heartbeats.
function group.records(from, to, since)
  local records = {}
  for _, m in ipairs(sim.messages { "SCSP_CSU_REQUEST", from = from, to = to, since = since }) do
    for _, record in ipairs(m.fields.records) do
      if record.key ~= 0xFFFFFFFF then
        records[#records + 1] = record
      end
    end
  end
  return records
end

return group
