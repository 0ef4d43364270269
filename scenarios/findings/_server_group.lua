-- Three MARSs in a chain, each at a switch of its own with one host.
local sim = require "atmcast"

---@class ServerGroup
---@field switches atmcast.Switch[]
---@field hosts atmcast.Host[]
---@field marses atmcast.Agent[]

---Deploys them, and runs until all have registered.
---@param options table for each MARS
---@return ServerGroup
return function(options)
  local net = { switches = sim.topology.line { n = 3 }, hosts = {}, marses = {} }
  for i, switch in ipairs(net.switches) do
    net.hosts[i] = sim.host("h" .. i, switch)
  end
  local servers = sim.deploy("mesh", {
    hosts = net.hosts, mars = 3, sync = "scsp", sync_graph = "chain",
    options = { mars_server = options },
  })
  for i, host in ipairs(servers.mars) do
    net.marses[i] = host:agent "mars_server"
  end
  sim.run_until(10)
  return net
end
