-- EARTH's messages as docs/earth.md lays them out, and RSVP's as RFC 2205 and RFC 2210 do.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local net, r1 = mlis.stream { receivers = 1 }
local client = peer.connect("peer", net)

local join = { op = 4, ranges = peer.range "224.9.9.9" }
local copy = client.send(join)
join.flags = 1
sim.expect_equal(copy.octets, peer.earth(client.agent, join))
local ask = { op = 1, sequence = 2, group = "224.9.9.8", source = client.host.ip }
local nak = client.send(ask)
ask.op = 3
sim.expect_equal(nak.octets, peer.earth(client.agent, ask))

mlis.reserve(net, r1)
local multi = client.send { op = 1, group = mlis.group, source = net.sender.ip }
sim.expect_equal(multi.octets:sub(73), (">I4I2I2I4I4I4c20c4I4I4"):pack(3, 2, 1, 176, 160, 11 * 64,
  r1:agent("earth_client").address, peer.ip(r1.ip), 3, 0))

local function body(filter)
  return sim.messages(filter)[1].octets:sub(8 + 20 + 1)
end
local path, resv = body { "PATH", from = net.sender }, body { "RESV", from = r1 }
local session = peer.object(1, 1, peer.ip(mlis.group) .. "\17\0\19\140")
local times, sender = peer.object(5, 1, (">I4"):pack(30000)), peer.ip(net.sender.ip) .. "\0\0\0\0"
local function hop(host, message)
  return peer.object(3, 1, peer.ip(host.ip) .. message:sub(29, 32))
end
sim.expect_equal(path, peer.rsvp_message(1, session .. hop(net.sender, path) .. times
  .. peer.object(11, 1, sender) .. peer.bucket(12, 1, 7500, 149.76e6 / 8)))
sim.expect_equal(resv, peer.rsvp_message(2, session .. hop(r1, body { "PATH", to = r1 }) .. times
  .. peer.object(15, 1, peer.ip(r1.ip)) .. peer.object(8, 1, "\0\0\0\x0A")
  .. peer.bucket(9, 5, 7500, 149.76e6 / 8) .. peer.object(10, 1, sender)))
