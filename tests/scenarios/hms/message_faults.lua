-- Whichever single control message is lost, the outcome is the same. The story uses every type.
-- `fault` may also be "delay", "duplicate" or "corrupt".
local sim = require "atmcast"
local army = require "_army"

local types = { "SERVER-HELLO", "MC-HELLO", "ELECTION", "ELECTED" }
for name in ([[USER-REGISTER USER-DEREGISTER USER-ADDR-CHANGE SERVER-REGISTER SERVER-DEREGISTER
    SERVER-ADDR-CHANGE GROUP-REGISTER GROUP-DEREGISTER MEMBER-REGISTER MEMBER-DEREGISTER MC-QUERY
    MC-JOIN MC-LEAVE MC-RX-JOIN MC-SER-JOIN MC-SER-LEAVE]]):gmatch "%S+" do
  table.insert(types, name)
  table.insert(types, name .. "-RESP")
end
local p = sim.params { message = sim.sweep(types), fault = "drop", nth = 1 }
local by = p.fault == "delay" and 2.5 or nil
local fault = sim.fault[p.fault] { message = p.message, nth = p.nth, by = by }

local net = army.build { standby = true, server = { prune = true, outsiders = "accept" } }
local passing = "224.3.3.3"
local function step(action, ...)
  action(...)
  sim.run_for(2)
end

net.r3:join(army.narrow, { scope = army.narrow_scope })
net:start(army.narrow)
step(net.H.register_group, net.H, passing)
step(net.r3.join, net.r3, passing)
step(net.r1.send, net.r1, passing, { bytes = 100 })
sim.expect_equal(net.r3:received(passing), 1, "the passing session has carried its packet")
step(army.user(net.r1).leave_session, army.user(net.r1), passing)
step(net.r3.leave, net.r3, passing)
step(net.H.deregister_group, net.H, passing)
step(net.r1.move, net.r1, net.a2)
step(net.m1.host.move, net.m1.host, net.a2)
step(net.m3.set_parent, net.m3, net.top)
for _, server in ipairs { net.m2, net.m2_standby } do
  sim.fault.hang(server.host, { duration = army.dead_time + army.recovery_period + 2 })
end
sim.run_for(army.dead_time + 2 * army.recovery_period + 5)

sim.expect(fault.ended, "the fault has struck")
sim.expect_equal(#net.top:status().servers, 6, "the top knows every server")
sim.expect_equal(#net.top:status().groups, 2, "and every group that is left")
sim.expect_equal(#net.top:status().members, 1, "and what has members")
sim.expect_equal(#net.H:status().sessions, 0, "the passing session has ended")
sim.expect_equal(army.user(net.r2):status().parent_unit, 2, "the foster child is home")
net:expect_whole()
