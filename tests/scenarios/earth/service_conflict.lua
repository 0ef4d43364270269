-- RFC 2210 §2.2 and RFC 2205 Appendix B, code 21: the receivers of a session have one service.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params {
  first = sim.sweep { "guaranteed", "controlled_load" }, style = sim.sweep { "FF", "WF" },
}
local second = p.first == "guaranteed" and "controlled_load" or "guaranteed"
local net, r1, r2 = mlis.stream()
local function reserve(host, service)
  local reservation = host:reserve(mlis.group,
    { sender = p.style == "FF" and net.sender or nil, rate = "20kbps", service = service })
  sim.run_for(3)
  return reservation
end
local function outcome(reservation) return reservation.reason or reservation.state end

local a, b = reserve(r1, p.first), reserve(r2, second)
sim.expect_equal({ outcome(a), outcome(b) }, { "reserved", "service" })
sim.expect_count({ "RESV_ERR", to = r2, fields = { code = 21, value = 1 } }, 1)
sim.expect_equal(mlis.lanes(net.sender), { [0] = "r2", "r1" })

a = reserve(r1, second)
sim.run_for(48)
sim.expect_equal({ outcome(a), outcome(b) }, { "reserved", "reserved" }, "once they agree")

a, b = reserve(r1, p.first), reserve(r2, p.first)
sim.run_for(48)
sim.expect_equal({ outcome(a), outcome(b) }, { "reserved", "reserved" }, "both may change")
sim.expect_equal(net.sender:agent("rsvp"):paths()[1].reservations[1].service, p.first)
