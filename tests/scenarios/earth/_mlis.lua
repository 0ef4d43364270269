-- An MLIS of two switches: the sender and the MIS at one, the receivers at the other.
local sim = require "atmcast"

local mlis = { group = "224.1.1.1" }

-- 750 octets and 16 of LLC/SNAP and AAL5 fill 16 cells. Ten a second are 60 kb/s, or 160 cells.
mlis.flow = { bytes = 750, interval = "100ms" }

---`options` go to sim.deploy, but for `receivers` (a count), `narrow` (the rate of the last one's
---link), `trunk` and `switch`. `mis`, if it is a table, and `client` are those models' options.
function mlis.deploy(options)
  options = options or {}
  local switches = sim.topology.line { n = 2, link = options.trunk, switch = options.switch }
  local net = { switches = switches, sender = sim.host("s", switches[1]), receivers = {} }
  local hosts, count = { net.sender }, options.receivers or 2
  for i = 1, count do
    local rate = i == count and options.narrow or nil
    net.receivers[i] = sim.host("r" .. i, switches[2], { rate = rate })
    hosts[i + 1] = net.receivers[i]
  end
  net.hosts = hosts
  net.servers = sim.deploy("earth", {
    hosts = hosts, at = switches[1], mis = options.servers, rsvp = options.rsvp,
    repairs = options.repairs, spread = options.spread,
    options = { mis = options.mis, earth_client = options.client, rsvp = options.daemon },
  }).mis
  net.server, net.mis = net.servers[1], net.servers[1]:agent "mis"
  sim.run_for(1 + (options.spread or 1))
  return net
end

---Deploys, lets the receivers join, and starts the flow.
function mlis.stream(options)
  local net = mlis.deploy(options)
  for _, receiver in ipairs(net.receivers) do
    receiver:join(mlis.group)
  end
  sim.run_for(1)
  net.flow = net.sender:send(mlis.group, mlis.flow)
  sim.run_for(1.05)
  return net, table.unpack(net.receivers)
end

---Reserves from the sender, and waits for longer than the longest time between two polls.
function mlis.reserve(net, receiver, rate)
  local reservation = receiver:reserve(mlis.group, { sender = net.sender, rate = rate })
  sim.run_for(3)
  return reservation
end

---The sender's VCs, as { [level] = "its leaves' names" }.
function mlis.lanes(sender)
  local names, lanes = {}, {}
  for _, host in ipairs(sim.hosts()) do
    names[host.ip] = host.name
  end
  for _, vc in ipairs(sender:agent("earth_client"):status().vcs) do
    for i, leaf in ipairs(vc.leaves) do
      vc.leaves[i] = names[leaf]
    end
    table.sort(vc.leaves)
    lanes[vc.level] = table.concat(vc.leaves, " ")
  end
  return lanes
end

---The sender's VC of that level, with its traffic descriptor.
function mlis.vc(sender, level)
  for _, vc in ipairs(sender:agent("earth_client"):status().vcs) do
    if vc.level == level then
      return vc
    end
  end
end

---How many packets the host gets in the next `seconds` (1).
function mlis.rate(host, seconds)
  local before = host:received(mlis.group)
  sim.run_for(seconds or 1)
  return host:received(mlis.group) - before
end

return mlis
