-- RFC 2022 §5.5: both types are received, in short and long form; one's own CMI is discarded.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local net = cluster.deploy("mesh", 2)
local receiver, client = net.hosts[2], net.clients[2]
local relay = peer.member("relay", net.switch, net.mars)
relay:update(peer.JOIN, 1)
net.hosts[1]:send(cluster.group, { bytes = 100, count = 9 })
sim.run_for(1)
receiver:join(cluster.group)
relay:connect(client)

-- Passes one of the sender's packets on, under another header.
local function arrives(header)
  local before = receiver:received(cluster.group)
  relay:ask(header .. table.remove(relay.frames):sub(13))
  return receiver:received(cluster.group) > before
end

local own, long = string.pack(">I2", client:status().cmi), "\0\x80\0\0\0\8\0"
sim.expect(arrives(peer.TYPE_1 .. "\0\99\8\0"), "Type #1")
sim.expect(arrives(peer.TYPE_1 .. "\0\99" .. long .. "\0\0\0"), "Type #1, long form")
sim.expect(arrives(peer.TYPE_2 .. own:rep(4) .. "\8\0\0\0"), "Type #2, whatever its source")
sim.expect(arrives(peer.TYPE_2 .. own:rep(4) .. long .. "\0"), "Type #2, long form")
sim.expect(not arrives(peer.TYPE_1 .. own .. "\8\0"), "its own CMI")
sim.expect(not arrives(peer.TYPE_1 .. "\0\99\x80\x9B"), "another protocol")
sim.expect(not arrives "\xAA\xAA\x03\0\0\0\8\0", "the unicast code point")
sim.expect_equal({ client:count "reflected", client:count "wrong_protocol",
  client:count "foreign" }, { 1, 1, 1 })
