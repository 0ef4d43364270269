-- §5.3: a server whose old control path is still open sends SERVER-DEREGISTER. It keeps the calls
-- to its own descendants.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.wide)
local since = sim.now()
local call = sim.vcs({ role = "data", root = net.m2 })[1].number
net.m2:set_parent(net.H)
sim.run_for(1)

sim.expect_sequence {
  { "SERVER-DEREGISTER", from = net.m2, to = net.G, since = since },
  { "SERVER-DEREGISTER-RESP", from = net.G, to = net.m2 },
  { "SERVER-DEREGISTER", from = net.G, to = net.top, fields = { servers = { { unit = 2 } } } },
}
sim.expect_equal(net.m2:status().parent, net.H.address)
sim.expect_equal(sim.vcs({ role = "data", root = net.m2 })[1].number, call)
net:expect_whole()
