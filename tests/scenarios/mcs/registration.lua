-- RFC 2149 §4.1 and §4.2: it registers, serves one group at a time, and then asks for its members.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local switch = sim.switch "s"
local mars = peer.mars("mars", switch)
local mcs = sim.host("mcs", switch):add("mcs",
  { mars = mars.agent, groups = { "224.1.1.1", "224.1.1.2" } })
local one, two = peer.group(1), peer.group(2)

local function sent()
  local list = {}
  for i, m in ipairs(mars:take()) do
    list[i] = { m.op, m.flags, m.cmi, m.list[1] or m.tpa }
  end
  return list
end

sim.run_for(1)
sim.expect_equal(sent(), { { peer.MSERV, peer.REGISTER, 0, "" }, { peer.MSERV, 0, 0, one } })
sim.expect_equal(mcs:status().sequence, 100)

mars:announce { op = peer.MSERV, flags = peer.COPY | peer.PUNCHED, list = { one, one } }
mars:announce { op = peer.MSERV, flags = peer.COPY, list = { one, one }, sha = mars.address,
  msn = 101 }
sim.expect_equal(mcs:status().sequence, 101, "§4.1.4: another's MARS_MSERV moves the number")
sim.run_until(10.5)
sim.expect_equal(sent(), { { peer.MSERV, 0, 0, one } }, "neither was its copy")

mars:announce { op = peer.MSERV, flags = peer.COPY, list = { one, one }, msn = 102 }
sim.expect_equal(sent(), { { peer.REQUEST, nil, nil, one }, { peer.MSERV, 0, 0, two } })
mars:reply { op = peer.NAK, tpa = one }
sim.expect_near(cluster.time_to_note(mcs, "mars_silent", 70), 60 - 0.4, 0.02)
sim.expect_equal(#sent(), 5)
