-- MIS draft §2.2: a reservation goes through phases 0 to 8, on one control VC for each client.
local sim = require "atmcast"
local mlis = require "_mlis"
local net, r1 = mlis.stream()
local sender, server = net.sender, net.server

local reservation = r1:reserve(mlis.group, { sender = sender, rate = "60kbps" })
sim.expect_equal(reservation.state, "pending")
sim.run_for(3)

sim.expect_sequence {
  { "EARTH_JOIN", from = r1, fields = { group = mlis.group } },
  { "PATH", from = sender, to = server, fields = { levels = {} } },
  { "PATH", from = server, to = r1, fields = { hop = server.ip, levels = { 20e3, 40e3, 60e3 } } },
  { "RESV", from = r1, to = server, fields = { style = "FF", rate = 60e3 } },
  { "EARTH_REQUEST", from = sender },
  { "EARTH_MULTI", to = sender, where = function(m) return m.fields.members[1].pending end },
  { "EARTH_QOS_NOTIFY", from = sender },
  { "RESV", from = server, to = sender, fields = { hop = server.ip, rate = 60e3 } },
  { "RESV_CONF", from = sender, to = server },
  { "RESV_CONF", from = server, to = r1 },
}
sim.expect_count({ "RESV", to = sender }, 1)
sim.expect_equal(reservation.state, "reserved")
sim.expect_between(reservation.latency, 0, 2.6)
sim.expect_equal(mlis.lanes(sender), { [0] = "r2", [3] = "r1" })
sim.expect_equal(#sim.vcs { role = "control" }, 3)
sim.expect_equal(#sim.vcs { role = "data", leaf = server }, 0, "the MIS is no multicast server")
sim.expect_converged()
