-- Figure 4 of the MIS draft: S1 and R3 on L1, behind M1; S2, R1 and R2 in the MLIS; R4 on L2, behind M2.
local sim = require "atmcast"
local net = require "_net"

local figure = { group = net.group }

-- 60 kb/s, for which the MIS offers 20, 40 and 60.
figure.flow = { bytes = 750, interval = "100ms" }

-- `options` may hold `mis` and, by name, those of hosts in the MLIS.
function figure.build(options)
  options = options or {}
  local members = {}
  for i, name in ipairs { "M1", "M2", "S2", "R1", "R2" } do
    members[i] = sim.host(name, net.switch, options[name])
    figure[name] = members[i]
  end
  figure.server = sim.deploy("earth", { hosts = members, options = { mis = options.mis } }).mis[1]
  figure.L1, figure.L2 = sim.lan("L1"), sim.lan("L2")
  figure.S1, figure.R3 = sim.host("S1", figure.L1), sim.host("R3", figure.L1)
  figure.R4 = sim.host("R4", figure.L2)
  sim.deploy("mrouter", { hosts = figure.M1, lans = figure.L1 })
  sim.deploy("mrouter", { hosts = figure.M2, lans = figure.L2 })
  figure.receivers = { figure.R1, figure.R2, figure.R3, figure.R4 }
  return figure
end

function figure.join(hosts)
  for _, host in ipairs(hosts) do
    host:join(figure.group)
  end
  sim.run_for(20)
end

-- The VCs on which `root` sends the source's packets, as { [level] = "its leaves' names" }.
function figure.vcs(root, source)
  local names, found = {}, {}
  for _, host in ipairs(sim.hosts()) do
    names[host.ip] = host.name
  end
  for _, vc in ipairs(root:agent("earth_client"):status().vcs) do
    if vc.group == figure.group and vc.source == source.ip then
      for i, leaf in ipairs(vc.leaves) do
        vc.leaves[i] = names[leaf]
      end
      table.sort(vc.leaves)
      found[vc.level] = table.concat(vc.leaves, " ")
    end
  end
  return found
end

-- What the host's RSVP has installed for the source, as { [next hop's name] = bit/s }.
function figure.reserved(host, source)
  local rates = {}
  for _, path in ipairs((host:agent("rsvp") or host:agent("mis")):paths()) do
    for _, reservation in ipairs(path.sender == source.ip and path.reservations or {}) do
      for _, hop in ipairs(sim.hosts()) do
        if hop.ip == reservation.next_hop then rates[hop.name] = reservation.rate end
      end
    end
  end
  return rates
end

-- How many of the source's packets each host gets in the next second.
function figure.heard(source, hosts)
  local counts = {}
  for i, host in ipairs(hosts) do
    counts[i] = host:received(figure.group, source)
  end
  sim.run_for(1)
  for i, host in ipairs(hosts) do
    counts[i] = host:received(figure.group, source) - counts[i]
  end
  return counts
end

return figure
