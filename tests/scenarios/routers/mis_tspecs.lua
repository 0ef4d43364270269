-- MIS draft §2.3: a PATH leaves with the highest level as its one Tspec, and a RESV enters at a level.
local sim = require "atmcast"
local f = require("_figure4").build {
  mis = { level_generator = function(tspec) return { tspec.rate / 4, tspec.rate * 3 / 4 } end },
}

f.join { f.R4 }
f.S1:send(f.group, f.flow)
sim.run_for(5)
local function path(from, to)
  local fields = sim.messages({ "PATH", from = from, to = to })[1].fields
  return { fields.tspec.rate, fields.levels }
end
sim.expect_equal(path(f.M1, f.server), { 60000, {} })
sim.expect_equal(path(f.server, f.M2), { 60000, { 15000, 45000 } })
sim.expect_equal(path(f.M2, f.R4), { 45000, {} })

-- RFC 2381 §3.1: a LAN and a router bound no delay, so the guaranteed service's break bit is set.
sim.expect_equal(f.M2:agent("rsvp"):paths()[1].path_delay, nil)

for _, case in ipairs { { 8000, 15000 }, { 16000, 45000 }, { 15000, 15000 }, { 80000, 45000 } } do
  local asked, level = table.unpack(case)
  local reservation = f.R4:reserve(f.group, { sender = f.S1, rate = asked })
  sim.run_for(3)
  sim.expect_equal(reservation.state, "reserved")
  sim.expect_equal(f.reserved(f.M2, f.S1), { R4 = asked })
  sim.expect_sequence { { "RESV", from = f.M2, since = sim.now() - 3, fields = { rate = level } } }
  sim.expect_equal(f.reserved(f.S1, f.S1), { M1 = level })
  reservation:cancel()
  sim.run_for(3)
  sim.expect_equal(f.reserved(f.S1, f.S1), {})
  sim.expect_equal(f.vcs(f.M1, f.S1), { [0] = "M2" })
end
sim.expect_equal(f.M2:agent("rsvp"):count "resv_reduced", 1, "80 kb/s got the highest level")
