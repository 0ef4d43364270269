-- Of two routers between the same clusters one forwards, and the other when that one fails.
local sim = require "atmcast"
local net = require "_net"

local east, west = net.cluster("e", 1), net.cluster("w", 1)
local sender, receiver = east.hosts[1], west.hosts[1]
local first = net.router("r1", { east, west })
local _, second = net.router("r2", { east, west })
receiver:join(net.group)
sim.run_until(20)
sender:send(net.group, { bytes = 100, interval = 0.5 })
sim.run_until(25.25)

local function expect_steady(seconds)
  local before = receiver:received(net.group)
  sim.run_for(seconds)
  sim.expect_equal(receiver:received(net.group) - before, 2 * seconds)
end

expect_steady(600)
sim.expect_equal(second:routes()[1].outputs, {}, "the higher address has yielded")

for _, fail in ipairs { sim.fault.crash, sim.fault.hang, sim.fault.cut } do
  local fault = fail(first)
  sim.run_for(3 * 5 + 1)
  expect_steady(60)
  fault:clear()
  sim.run_for(120)
  expect_steady(60)
  sim.expect_equal(second:routes()[1].outputs, {}, "it yields again")
end
sim.expect_between(sim.metric("failover_s"), 2 * 5, 3 * 5 + 1)
