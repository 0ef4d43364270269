-- RFC 2149 §4.1.2 and §5.4: a MARS_MSERV may name a block, or several.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local net = cluster.deploy("mesh", 2)
local mcs_host = sim.host("mcs", net.switch)
local mcs = mcs_host:add("mcs", { mars = net.mars })
local block = { group = "224.1.0.250", through = "224.1.1.1" }
cluster.stream(net)

local mservs = cluster.watch("MARS_MSERV", mcs_host)
mcs:serve(block)
sim.run_for(1)
sim.expect_equal({ #mservs(), mservs()[1].fields.pairs },
  { 1, { { min = block.group, max = block.through } } })
sim.expect_equal({ net.mars:count "served", net.mars:count "migrated" }, { 8, 1 })
sim.expect_equal({ cluster.leaves(net.clients[1]), cluster.rate(net.hosts[2]) },
  { { mcs.address }, 10 })
mcs:unserve(block)
sim.run_for(1)
sim.expect_equal(net.mars:map(cluster.group).servers, {})

local other = peer.mcs("other", net.switch, net.mars)
other:ask { op = peer.MSERV, list = { peer.group(3), peer.group(4), peer.group(7), peer.group(7) } }
sim.expect_equal(net.mars:count "served", 8 + 3)
sim.expect_equal(other:ask { op = peer.MSERV, list = { "\224\0\0\0", "\239\255\255\255" } }, {})
sim.expect_equal(net.mars:count "block_too_large", 1)
