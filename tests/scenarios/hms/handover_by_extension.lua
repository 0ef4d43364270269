-- §5.1, §5.2: a mover registers in its new domain, and path extension concerns only its sessions.
-- If the old server cannot be reached, the receiver joins again through the hierarchy.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params { prune = sim.sweep { false, true } }
local net = army.build { user = { handover = "extend" }, server = { prune = p.prune } }
net:start(army.narrow)

local function move(receiver, target, default_server, heard_from)
  local since, user = sim.now(), army.user(receiver)
  receiver:move(target)
  sim.run_for(1)
  sim.expect_equal(user:status().parent, default_server.address, "its default server")
  sim.expect_equal(user:status().hearing[1].server, heard_from.address, "whose call it hears")
  sim.run_for(army.recovery_period + 1)
  sim.expect_count({ "MC-SER-LEAVE", to = heard_from, since = since }, 0)
  net:expect_heard_by { net.r1, net.r2 }
  net:expect_no_leftovers()
  return since
end

-- Out of the scope, the old server goes on calling it, though it was that server's only member.
local since = move(net.r2, net.c, net.m3, net.m2)
sim.expect_count({ "MC-RX-JOIN", from = net.r2, to = net.m2, since = since }, 1)
sim.expect_count({ "MC-RX-JOIN", from = net.r2, to = net.m3, since = since }, 0)

-- It is extended again, unless pruning has taken the session from that server during the gap.
move(net.r2, net.h, net.m3, p.prune and net.G or net.m2)
sim.expect_equal(army.user(net.r2):count("path_extended"), p.prune and 1 or 2)

-- Within the scope, the new server calls it as it does all its users.
move(net.r2, net.a, net.m1, net.m1)

sim.fault.reject { from = net.r1, to = net.m1, cause = 41 }
move(net.r1, net.c, net.m3, net.G)
