-- RFC 2022 §5.4.3: only the current MARS may redirect, and a failed soft redirect leads back to it.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local net = cluster.deploy("mesh", 1, { mars = 2 })
local client = net.clients[1]
local stranger = peer.new("stranger", net.switch)

stranger.vc = stranger.agent:multicast(client.address)
sim.run_for(1)
stranger:ask { op = peer.REDIRECT_MAP, sha = net.mars.address, list = { stranger.address },
  seqxy = 0x8001 }
sim.expect_equal({ client:count "untrusted", client:status().mars }, { 1, net.mars.address })

sim.fault.crash(net.mars_hosts[2])
net.mars:redirect { to = net.marses[2], hard = false }
sim.run_for(11)
sim.expect_equal({ client:count "mars_unreachable", client:status().state, client:status().mars },
  { 1, "registered", net.mars.address })
