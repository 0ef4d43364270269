-- RFC 791 §3.1: a packet whose header checksum fails is discarded. RSVP's own checksum does not
-- cover that header (RFC 2205 §3.1.1).
local sim = require "atmcast"
local net = require "_net"

-- After LLC/SNAP come the TTL at octet 9 of the header, the protocol at 10, the source up to 16.
local p = sim.params {
  at = sim.sweep { "LAN", "router", "MIS", "client" },
  octet = sim.sweep { 9, 10, 16 },
}
local lans, hosts = net.lans(1)
local router, member = sim.host("router", net.switch), sim.host("member", net.switch)
local mis = sim.deploy("earth", { hosts = { router, member } }).mis[1]
sim.deploy("mrouter", { hosts = router, lans = lans })
local neighbour = sim.host("neighbour", lans[1])
neighbour:join(net.group)
member:join(net.group)
sim.run_until(20)

local victim = ({ LAN = neighbour, router = router, MIS = mis, client = member })[p.at]
local rsvp = victim:agent(p.at == "MIS" and "mis" or "rsvp")
sim.fault.corrupt { message = "PATH", to = victim, octet = 8 + p.octet, mask = 1, count = 1000 }
local flow = hosts[1]:send(net.group, { bytes = 100, interval = 1 })
sim.run_for(5.5)
sim.expect_equal(rsvp:paths(), {})
sim.expect_equal(neighbour:received(net.group), flow.sent, "no application takes it for its own")

local malformed = 0
for _, agent in ipairs(victim.agents) do
  if agent.model ~= "lan" then malformed = malformed + agent:count "malformed" end
end
sim.expect(malformed > 0 or p.at == "LAN" and p.octet == 10, "it is counted, if it is still RSVP's")
