-- §4.1: a user or server that boots while its domain's server is away comes home when that is back,
-- and does not take along the groups of the domain that stood in.
local sim = require "atmcast"
local army = require "_army"

local p = sim.params {
  fault = sim.sweep { "crash", "hang", "cut" },
  newcomer = sim.sweep { "user", "server" },
}
local net = army.build():start(army.narrow)
local absent = p.newcomer == "user" and net.m3 or net.H
sim.fault[p.fault](p.fault == "cut" and absent.host.link or absent.host, { duration = 30 })
sim.run_for(army.dead_time + 1)

if p.newcomer == "server" then
  net.d = sim.switch "d"
  sim.link(net.d, net.h, { delay = "1ms" })
  net:add_server("m4", "d", { unit = 4 })
end
local user = net:add_user("late", p.newcomer == "user" and "c" or "d")
user:join(army.narrow)
table.insert(net.receivers, user)
sim.run_for(20)
net:expect_heard_by(net.receivers, "under a foster parent in the group's scope")

sim.run_for(20)
sim.expect_equal((net.m4 or army.user(user)):status().parent, absent.address)
net:expect_heard_by({ net.r1, net.r2 }, "at home")
net:expect_no_leftovers()
