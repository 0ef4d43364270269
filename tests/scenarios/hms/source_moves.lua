-- §5.2: when a source moves, only its own call and control path change, even out of scope.
local sim = require "atmcast"
local army = require "_army"

local net = army.build({ user = { queue_always = true } }):start(army.narrow)
local function trees()
  local numbers = {}
  for i, vc in ipairs(sim.vcs { role = "data", kind = "p2mp" }) do
    numbers[i] = vc.number
  end
  return table.concat(numbers, " ")
end

local before = trees()
for _, target in ipairs { net.a2, net.b, net.c } do
  local since = sim.now()
  net.source:move(target)
  sim.run_for(1)
  sim.expect_count({ "MC-JOIN", to = net.G, since = since }, 1)
  sim.expect_count({ "MC-QUERY", since = since }, 0)
  sim.expect_equal(trees(), before, "the multipoint calls stay")
  net:expect_heard_by { net.r1, net.r2 }
end
sim.expect_equal(net.r1:received(army.narrow), net.flow.sent, "what it sent in the gaps has waited")
sim.run_for(army.recovery_period)
net:expect_no_leftovers()
