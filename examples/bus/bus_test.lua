-- A bus reaches every host, member or not, and its clients find a server that has restarted.
local sim = require "atmcast"

local group, switch = "224.1.1.1", sim.switch("s")
local sender, member = sim.host("sender", switch), sim.host("member", switch)
local bus = sim.deploy("bus", { hosts = { sender, member, sim.host("outsider", switch) } }).bus[1]

local function send_ten()
  sender:send(group, { bytes = 100, interval = 0.1, count = 10 })
  sim.run_for(2)
end

member:join(group)
sim.run_for(2)
sim.expect_count({ "BUS_HELLO", to = bus }, 3, "each client has said hello")
send_ten()
sim.expect_equal(member:received(group), 10, "the member gets every packet")
sim.expect_equal(sim.metric("unwanted"), 10, "and so does the outsider")

sim.fault.crash(bus, { duration = 1 })
sim.run_for(7)
send_ten()
sim.expect_equal(member:received(group), 20, "one hello_interval after a restart, all is well")
