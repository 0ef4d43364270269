-- RFC 2205 §2.2: plain RSVP follows the route hop by hop, and a router merges what it is asked.
local sim = require "atmcast"
local net = require "_net"
local f = require "_figure4"

local lans, hosts = net.lans(4)
local near = net.router("near", nil, { lans[1], lans[2] })
local fork = net.router("fork", nil, { lans[2], lans[3], lans[4] })
f.join { hosts[3], hosts[4] }
local flow = hosts[1]:send(net.group, f.flow)
local small = hosts[3]:reserve(net.group, { sender = hosts[1], rate = "8kbps" })
local large = hosts[4]:reserve(net.group, { sender = hosts[1], rate = "24kbps" })
sim.run_for(1)
sim.expect_equal({ small.state, large.state }, { "reserved", "reserved" })
sim.expect_equal(f.reserved(fork, hosts[1]), { h3 = 8000, h4 = 24000 })
sim.expect_equal(f.reserved(near, hosts[1]), { fork = 24000 })

large:cancel()
sim.run_for(1)
sim.expect_equal(f.reserved(hosts[1], hosts[1]), { near = 8000 })

flow:stop()
sim.run_for(1)
sim.expect_equal(hosts[3]:agent("rsvp"):paths(), {})
