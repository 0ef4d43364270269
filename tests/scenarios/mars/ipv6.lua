-- RFC 2022 §6.3 and §9: IPv4 and IPv6 have separate CMIs, sequence numbers and control VCs.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local net = cluster.deploy("mesh", 3)
local six, client = "ff05::1:3", net.clients[3]
cluster.stream(net)
sim.expect_equal(net.mars:status("ipv6").members, 0, "IPv6 waits for its first use")

local spy = peer.new("spy", net.switch)
net.hosts[3]:join(six)
sim.run_for(1)
local group = "\xFF\5" .. ("\0"):rep(10) .. "\0\1\0\3"
spy:connect(net.mars):ask { pro = 0x86DD, op = peer.JOIN, flags = peer.REGISTER }
spy:ask { pro = 0x86DD, op = peer.JOIN, list = { group, group } }
net.hosts[2]:send(six, { bytes = 100, interval = "100ms" })
sim.run_for(1)

sim.expect_equal({ cluster.rate(net.hosts[3], six), cluster.rate(net.hosts[3]) }, { 10, 10 })
sim.expect_equal(spy.frames[1]:sub(1, 12), peer.TYPE_1 .. "\0\3\x86\xDD")
sim.expect_equal(client:status("ipv6").cmi, 1)

net.hosts[3]:join("ff05::1:0", { through = "ff05::2:0" })
sim.run_for(1)
sim.expect_equal({ client:status("ipv4").sequence, client:status("ipv6").sequence }, { 2, 3 })
sim.expect_equal(net.mars:map("ff05::1:ffff").hosts, { client.address })
sim.expect_equal(client:count "sequence_jump", 0)
