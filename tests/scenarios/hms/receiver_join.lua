-- §4.3: the group server accepts, redirects or refuses a receiver from outside its scope. With no
-- session there is nothing to join, and the receiver asks again later.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params { outsiders = sim.sweep { "movers", "accept", "redirect", "refuse" } }
local net = army.build { G = { outsiders = p.outsiders } }
local user = army.user(net.r3)
net.r3:join(army.narrow, { scope = army.narrow_scope })
sim.run_for(0.5)
sim.expect_equal(user:count("rx_no_session"), 1)
net:start(army.narrow)
sim.run_for(army.dead_time + 1)

if p.outsiders == "movers" or p.outsiders == "refuse" then
  sim.expect_equal(user:count("rx_refused"), 1)
  net:expect_heard_by { net.r1, net.r2 }
else
  local server = user:status().hearing[1].server
  sim.expect_equal(user:count("rx_redirected"), p.outsiders == "redirect" and 1 or 0)
  sim.expect_equal(server == net.G.address, p.outsiders == "accept", "a descendant serves it")
  net:expect_heard_by(net.receivers)
end
net:expect_no_leftovers()
