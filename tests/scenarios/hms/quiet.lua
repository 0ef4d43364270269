-- A settled hierarchy sends one SERVER-HELLO for each server and interval, and one MC-HELLO a source.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.wide)
local before = sim.metric("control_messages")
local signalling = sim.metric("signalling_messages")
sim.run_for(60)
sim.expect_equal(sim.metric("control_messages") - before, (#net.servers + 1) * 30)
sim.expect_equal(sim.metric("signalling_messages"), signalling)
