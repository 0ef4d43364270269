-- §4.3: a call of the user plane that nobody names is released, and what comes on it is not used.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.wide)
local peer = sim.host("peer", net.a):add("lua")
local user = army.user(net.r1)

local to_server = peer:call(net.m1.address, { tag = 256 })
local first = peer:multicast(user.address, { tag = 256 })
sim.run_for(0.2)
sim.expect_equal({ to_server.state, first.state }, { "gone", "up" }, "a server is no source")

local other_kind = peer:call(user.address, { tag = 256 })
sim.run_for(0.2)
sim.expect_equal({ first.state, other_kind.state }, { "up", "gone" })

local second = peer:multicast(user.address, { tag = 256 })
sim.run_for(0.2)
sim.expect_equal({ first.state, second.state }, { "gone", "up" }, "the later call replaces it")

-- It waits as long as a request and its three retransmissions.
sim.run_for(4 * army.request_interval)
sim.expect_equal(second.state, "gone")
net:expect_whole()
