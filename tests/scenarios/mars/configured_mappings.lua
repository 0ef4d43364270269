-- RFC 2022 §4.1: a configured member is sent to without joining, and no leave removes it.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local switch = sim.switch "s"
local fixed = peer.new("fixed", switch)
local mars = sim.host("mars", switch):add("mars_server",
  { mappings = { [cluster.group] = { fixed.agent } } })
local sender = sim.host("sender", switch)
sender:add("mars_client", { mars = mars })
sender:send(cluster.group, { bytes = 100 })
sim.run_for(1)
sim.expect_equal(#fixed.frames, 1)

fixed:connect(mars):ask { op = peer.JOIN, flags = peer.REGISTER }
sim.expect_equal(fixed:update(peer.JOIN, 1)[1].public, false)
sim.expect_equal(mars:map(cluster.group).hosts, { fixed.address })
sim.expect_equal(fixed:update(peer.LEAVE, 1)[1].public, false)
sim.expect_equal(mars:map(cluster.group).hosts, { fixed.address })
