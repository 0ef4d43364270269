-- §2: a server declines a group while a failure keeps the news from its user. That user then asks
-- for the session that it has lost, and must not get it from further up unless it named the scope.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params {
  down = sim.sweep { "user", "parent" },
  decliner = sim.sweep { "m2", "G" },
  named = sim.sweep { false, true },
}
local net = army.build()
net:start(army.wide)
if p.named then
  net.r2:leave(army.wide)
  net.r2:join(army.wide, { scope = { highest = 3 } })
end
if p.down == "user" then
  sim.fault.cut(net.r2.link, { duration = 8 })
else
  sim.fault.crash(net[p.decliner == "G" and "top" or "G"].host, { duration = 2 })
end
sim.run_for(0.5)
net[p.decliner]:decline_group(army.wide)
sim.run_for(40)

local listeners = { net.r3 }
listeners[#listeners + 1] = p.decliner == "m2" and net.r1 or nil
listeners[#listeners + 1] = p.named and net.r2 or nil
net:expect_heard_by(listeners, "declined")

net[p.decliner]:accept_group(army.wide)
sim.run_for(2)
net:expect_whole("accepted again")
