-- RFC 2205 §3.10: an unknown object is passed on if its class is 11bbbbbb, and not if 10bbbbbb.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local net = mlis.deploy { receivers = 1 }
local sender, a, b = peer.connect("sender", net), peer.connect("a", net), peer.connect("b", net)
sender.send { op = 4 }
a.send { op = 4, ranges = peer.range(mlis.group) }
b.send { op = 4, ranges = peer.range(mlis.group) }

local filter = peer.ip(sender.host.ip) .. "\0\0\0\0"
local times = peer.object(5, 1, (">I4"):pack(30000))
local descriptor = peer.object(11, 1, filter) .. peer.bucket(12, 1, 7500)
local flow = peer.object(8, 1, "\0\0\0\x0A") .. peer.bucket(9, 5, 7500)
  .. peer.object(10, 1, filter)
local failure = peer.object(6, 1, peer.ip(sender.host.ip) .. "\0\2\0\0")

-- Each name in `names` becomes an object.
local function send(client, type, names, rest)
  local objects = peer.object(1, 1, peer.ip(mlis.group) .. "\17\0\19\140")
    .. peer.object(3, 1, peer.ip(client.host.ip) .. "\0\0\0\0") .. peer.object(130, 1, "<no>")
  for name in names:gmatch "%S+" do
    objects = objects .. peer.object(200, 1, "<" .. name .. ">")
  end
  local to = (type == 1 or type == 5) and mlis.group or net.server.ip
  client.send(peer.rsvp(client.host, to, type, objects .. rest))
end
local function latest(type, client)
  local messages = sim.messages { type, to = client.host }
  return messages[#messages].octets
end
local function expect_objects(type, client, names)
  local found = {}
  for name in latest(type, client):gmatch "\0\8.\1<(..)>" do
    found[#found + 1] = name
  end
  sim.expect_equal(table.concat(found, " "), names, type)
end
local function establish(client)
  local member = (">c20c4I4I4"):pack("", peer.ip(client.host.ip), 3, 0)
  sender.send { op = 6, group = mlis.group, source = sender.host.ip, members = member }
end

send(sender, 1, "p1", times .. descriptor)
expect_objects("PATH", a, "p1")
send(sender, 1, "p2", times .. descriptor)
expect_objects("PATH", a, "p2")
send(a, 3, "pe", failure .. descriptor)
expect_objects("PATH_ERR", sender, "pe")
sim.expect(latest("PATH_ERR", sender):find(descriptor, 1, true), "§3.1.7: with the Tspec")

send(a, 2, "r1 r2", times .. flow)
establish(a)
send(b, 2, "r2 r3", times .. flow)
establish(b)
expect_objects("RESV", sender, "r1 r2 r3")

sim.run_for(46) -- longer than any time between two refreshes
sim.expect_sequence { { "PATH", to = a.host, since = sim.now() - 46 } }
expect_objects("PATH", a, "p2")
expect_objects("RESV", sender, "r1 r2 r3")

send(sender, 4, "re", failure .. flow)
expect_objects("RESV_ERR", a, "re")
send(a, 6, "", flow)
expect_objects("RESV", sender, "r2 r3")
send(b, 6, "rt", flow)
expect_objects("RESV_TEAR", sender, "rt")
send(sender, 5, "pt", descriptor)
expect_objects("PATH_TEAR", a, "pt")
