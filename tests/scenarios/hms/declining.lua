-- §2: a server that does not want to take part in a group is deleted from the multipoint call.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params { prune = sim.sweep { false, true } }
local net = army.build {
  standby = true,
  server = { prune = p.prune },
  G = { declines = army.wide },
}
net:start(army.wide)
net:expect_heard_by({ net.r3 }, "declined from the start, for the whole subtree")
sim.expect_count({ "MC-SER-JOIN", to = net.G }, 0)
net:expect_no_leftovers()

net.G:accept_group(army.wide)
sim.run_for(1)
net:expect_whole("accepted")

net.m2:decline_group { group = army.wide, scope = army.narrow_scope }
sim.run_for(1)
net:expect_whole("declined in another scope")

local wide_scope = { highest = 3 }
net.m2:decline_group { group = army.wide, scope = wide_scope }
sim.run_for(1)
net:expect_heard_by({ net.r1, net.r3 }, "declined during the session")
sim.expect_equal(#sim.vcs { role = "data", leaf = net.m2.host }, 0, "its leaf is gone")
net:expect_no_leftovers()

sim.fault.crash(net.m2.host)
sim.fault.crash(net.G.host, { duration = 5 })
sim.run_for(15)
sim.expect_equal(net.m2_standby:status().declined[1].group, army.wide)
net:expect_heard_by({ net.r1, net.r3 }, "successors know what was declined and accepted")

-- §4.3: a receiver that was left out may still ask.
net.r2:leave(army.wide)
net.r2:join(army.wide, { scope = wide_scope })
sim.run_for(1)
net:expect_whole("as a guest")

local function expect_refusal(text, command, arguments)
  local done, message = pcall(net.m1[command], net.m1, arguments)
  sim.expect(not done and message:find(text, 1, true), text)
end
expect_refusal("has not declined 224.1.1.1", "accept_group", army.wide)
expect_refusal("only a group from above it", "decline_group",
  { group = army.wide, scope = { highest = 1 } })
