-- Mistakes with LANs and routers are refused with their cause.
local sim = require "atmcast"
local net = require "_net"

local cluster, lans, hosts = net.cluster("m", 1), net.lans(2)
local host, other = hosts[1], hosts[2]

local function refused(text, call, ...)
  local arguments = table.pack(...)
  sim.expect_error(function()
    call(table.unpack(arguments, 1, arguments.n))
  end, text)
end

refused("there is a LAN named 'lan1' already", sim.lan, "lan1")
refused("did you mean 'delay'", sim.lan, "x", { dealy = 1 })
refused("'h1' is on 'lan1' already", host.attach, host, lans[1])
refused("expected a LAN", host.attach, host, net.switch)
refused("did you mean 'igmp'", host.attach, host, lans[2], { imgp = false })
refused("option 'igmp': expected a table of options", sim.host, "y", lans[1], { igmp = 3 })

local no_atm = "'h1' is only on a LAN"
refused(no_atm, host.add, host, "mars_client", { mars = cluster.mars })
refused(no_atm, sim.deploy, "mesh", { hosts = host })
refused(no_atm, sim.deploy, "mrouter", { hosts = host, clusters = cluster })
refused(no_atm, sim.fault.cut, host)

for _, case in ipairs {
  { "is not a multicast group", { blocks = "10.0.0.0/8" } },
  { "a prefix length from 4 to 32", { blocks = "224.0.0.0/3" } },
  { "has bits set beyond its prefix", { blocks = "224.1.0.0/8" } },
  { "ends before it begins", { exclude = "225.0.0.0-224.0.0.0" } },
  { "mixes IPv4 and IPv6", { blocks = "224.0.0.0-ff0e::1" } },
  { "expected a block", { blocks = "" } },
  { "leave no group to forward", { exclude = "224.0.0.0/4" } },
  { "h2/lan is not on 'h1'", { interfaces = { host:agent("lan"), other:agent("lan") } } },
  { "h1/igmp is no IP interface", { interfaces = host.agents } },
  { "needs at least two", { interfaces = host:agent("lan") } },
} do
  refused(case[1], host.add, host, "mrouter", case[2])
end

local bare = sim.host("bare", net.switch)
refused("'bare' has no IP interface yet", bare.add, bare, "igmp")
refused("option 'clusters': expected", sim.deploy, "mrouter", { hosts = bare, clusters = lans })
refused("enters an MLIS", sim.deploy, "mrouter", { hosts = bare, clusters = { mis = { host } } })
refused("needs two interfaces", sim.deploy, "mrouter", { hosts = other })
host:add("mrouter")
refused("'h1' is a router already", host.add, host, "mrouter")

refused("are in the same cluster", net.router, "both", { cluster, cluster })
refused("are in the same cluster", sim.deploy, "mrouter",
  { hosts = cluster.hosts, clusters = cluster, lans = lans })
