-- HMS paper §5.1, §5.3, §4.3: a user that moves inside its own server's domain keeps that server,
-- which may come back within the recovery period. Here it moves while a standby is being elected.
local sim = require "atmcast"
local group, hq = "224.1.1.1", sim.switch "hq"
local a, a2, b = sim.switch "a", sim.switch "a2", sim.switch "b"
for _, ends in ipairs { { hq, a }, { a, a2 }, { hq, b } } do
  sim.link(ends[1], ends[2], { delay = "1ms" })
end
sim.host("top", hq):add("hms_server", { level = 2 })
local first = sim.host("A", a)
first:add("hms_server", { unit = 1, priority = 2, groups = group })
sim.host("A2", a):add("hms_server", { unit = 1, priority = 1, groups = group })
sim.host("B", b):add("hms_server", { unit = 2 })
sim.run_until(3)
local source, mover = sim.host("source", a), sim.host("mover", a)
source:add "hms_user"
local user = mover:add "hms_user"
sim.run_until(10)
sim.expect_equal(user:status().parent_unit, 1, "before")
sim.fault.crash(first, { duration = 2 })
mover:move(a2) -- still nearest to A and A2
sim.run_until(300)
mover:join(group, { scope = { highest = 1, extent = 1 } })
source:send(group, { interval = 0.1, count = 100 })
sim.run_for(60)
sim.expect_equal(user:status().parent_unit, 1, "its unit, minutes after the fault")
sim.expect_equal(mover:received(group), 100, "packets of its own domain's group")
