-- RFC 2022 §5.2.3 and §6.1.2: a member gets a CMI of its own, once it is on ClusterControlVC.
local sim = require "atmcast"
local peer = require "_peer"

local switch = sim.switch "s"
local mars_host = sim.host("mars", switch)
local mars = mars_host:add("mars_server", { cmi_min = 10, cmi_max = 11 })
local first = peer.member("first", switch, mars)
local second = peer.new("second", switch):connect(mars)
local register = peer.pack { op = peer.JOIN, flags = peer.REGISTER, sha = second.address }

sim.fault.reject { from = mars_host, to = second.host }
sim.expect_equal(second:ask(register), {}, "no leaf, no confirmation")
sim.expect_equal(second:resolve(1), {}, "§6.1.1: it is no member yet")
sim.expect_equal(second:update(peer.JOIN, 1), {})
sim.expect_equal({ mars:count "leaf_failed", mars:count "not_registered" }, { 1, 2 })

function second.received()
  sim.expect_equal(#second.calls, 1, "the leaf comes before the copy")
end
sim.expect_equal({ first.cmi, second:ask(register)[1].cmi }, { 10, 11 })
sim.expect_equal(second:ask(register)[1].cmi, 11, "registering again keeps the CMI")
sim.expect_equal(first:take(), {}, "registrations are private")

local third = peer.new("third", switch):connect(mars)
sim.expect_equal(third:ask { op = peer.JOIN, flags = peer.REGISTER }, {})
sim.expect_equal(mars:count "no_cmi", 1)

local copy = first:ask({ op = peer.LEAVE, flags = peer.REGISTER })[1]
sim.expect_equal({ copy.op, copy.public, #first.released }, { peer.LEAVE, false, 1 })
local zeros = { "\0\0\0\0", "\0\0\0\0" }
sim.expect_equal(third:ask({ op = peer.JOIN, flags = peer.REGISTER, list = zeros })[1].cmi, 10,
  "the CMI is free again, and a registration may have a pair of zeros")
