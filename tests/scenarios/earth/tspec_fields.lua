-- RFC 2205 §2.3: a PATH that differs in any one field of its Tspec goes on at once.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local net, r1 = mlis.stream { receivers = 1 }
net.flow:stop()
local client = peer.connect("peer", net)
client.send { op = 4 }
sim.run_for(1)

local function paths_sent_on(tspec)
  local since, own = sim.now(), peer.ip(client.host.ip) .. "\0\0\0\0"
  client.send(peer.rsvp(client.host, mlis.group, 1, table.concat {
    peer.object(1, 1, peer.ip(mlis.group) .. "\17\0\19\140"),
    peer.object(3, 1, own),
    peer.object(5, 1, (">I4"):pack(30000)),
    peer.object(11, 1, own),
    peer.object(12, 2, (">I4BxI2BxI2fffI4I4"):pack(7, 1, 6, 127, 5, table.unpack(tspec))),
  }))
  sim.run_for(0.5)
  return #sim.messages { "PATH", to = r1, since = since }
end

local tspec = { 1000, 3000, 5000, 100, 750 } -- rate, bucket, peak, least and largest packet
sim.expect_equal({ paths_sent_on(tspec), paths_sent_on(tspec) }, { 1, 0 })
for field = 1, #tspec do
  tspec[field] = tspec[field] + 8
  sim.expect_equal(paths_sent_on(tspec), 1)
end
