-- A multicast protocol written in Lua carries a host's flows, and the metrics measure it.
local sim = require "atmcast"
local switch, group = sim.switch("s"), "224.1.1.1"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local joined = {}

local sink = receiver:add("lua", {
  on_join = function(first, last) joined = { first, last } end,
  on_leave = function() joined = {} end,
  on_frame = function(vc, packet) vc.agent:deliver(packet) end,
})
local vc
sender:add("lua", {
  on_start = function(agent) vc = agent:multicast(sink) end,
  on_send = function(_, packet) vc:send(packet) end,
})
receiver:join(group)
sim.run_for(1)
sim.expect_equal({ joined, receiver:has_joined(group) }, { { group, group }, true })
sim.expect_equal(sim.metric("latency_p50_s"), nil)

sender:send(group)
sim.run_for(1)
sim.reset_metrics()
local flow = sender:send(group, { interval = 1 })
sim.run_for(4.5)
flow:stop()
sim.run_for(5)
sim.expect_equal({ flow.sent, receiver:received(group, sender) }, { 5, 6 })
sim.expect_equal({ sim.metric("delivered"), sim.metric("data_vcs") }, { 5, 1 })
sim.record("mine", 0.25)
sim.expect_equal(sim.metric("mine"), 0.25)
sim.expect_equal({ receiver.agents, receiver:agent("lua"), sink.model }, { { sink }, sink, "lua" })

receiver:leave(group)
sim.run_for(1)
sim.expect_equal(joined, {})
