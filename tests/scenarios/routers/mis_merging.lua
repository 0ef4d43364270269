-- RFC 2205 §2.5, §2.6 and §3.5: two receivers whose requests a router merges for the MIS.
local sim = require "atmcast"
local net = require "_net"
local p = sim.params { case = sim.sweep { "service", "cut", "nothing_in_place" } }
local f = require("_figure4").build { mis = { path_bandwidth = "1Mbps" } }
local far = sim.switch "far"
sim.link(net.switch, far)
local other = sim.host("R5", f.L2)
f.join { f.R4, other }
f.S2:send(f.group, f.flow)
sim.run_for(3)
local function reserve(host, rate, service)
  local reservation = host:reserve(f.group, { sender = f.S2, rate = rate, service = service })
  sim.run_for(6)
  return reservation
end
local function outcome(reservation) return reservation.reason or reservation.state end
local large = reserve(f.R4, "60kbps")
sim.expect_equal(outcome(large), "reserved")

if p.case == "service" then -- controlled load, however large, confirms no guaranteed service
  local quiet = sim.expect_never { "RESV_CONF", to = other }
  local strict = reserve(other, "20kbps", "guaranteed")
  sim.expect_equal({ outcome(large), outcome(strict) }, { "reserved", "service" })
  sim.run_for(50)
  sim.expect_equal({ outcome(large), outcome(strict) }, { "reserved", "service" })
  sim.expect_equal(f.vcs(f.S2, f.S2)[3], "M2")
  quiet:cancel()
elseif p.case == "cut" then -- what was confirmed before the router lost its VCs confirms nothing
  local cut = sim.fault.cut(f.M2.link)
  sim.run_for(20)
  cut:clear()
  sim.run_for(10)
  sim.expect(f.M2:agent("earth_client"):status().registered, "it is back at the MIS")
  local since = sim.now()
  local small = reserve(other, "20kbps")
  sim.expect_sequence {
    { "RESV", from = f.M2, to = f.server, since = since, fields = { confirm = other.ip } },
    { "RESV_CONF", from = f.server, to = f.M2 },
    { "RESV_CONF", to = other },
  }
  sim.expect_equal(outcome(small), "reserved")
else -- the smaller one is told too, and is confirmed anew without waiting for a refresh
  local small = reserve(other, "20kbps")
  local since = sim.now()
  f.M2:move(far, { link = { rate = "1Mbps", reservable = "4%" } })
  sim.run_for(10)
  sim.expect_sequence {
    { "RESV_ERR", to = other, since = since, fields = { code = 1, in_place = false } },
    { "RESV_CONF", to = other },
  }
  sim.expect_equal({ outcome(large), outcome(small) }, { "capacity", "reserved" })
  sim.expect_equal(f.vcs(f.S2, f.S2)[1], "M2")
end
