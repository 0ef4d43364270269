-- MIS draft §2.1: RSVP's refreshes go best effort, so a long overload ends the reservation.
local sim = require "atmcast"

local p = sim.params {
  repair = sim.sweep { false, true },
  load = sim.param(8, "best-effort traffic in each direction, as a multiple of the trunk's rate"),
  duration = sim.param(600, "of the overload, in seconds"),
}
local group, trunk_bps = "224.1.1.1", 32000

local switches = sim.topology.line { n = 2, switch = { queue = 64 }, link = { rate = trunk_bps } }
local sender, receiver = sim.host("sender", switches[1]), sim.host("receiver", switches[2])
local control = p.repair and { service = "cbr", pcr = 20 } or nil
sim.deploy("earth", {
  hosts = { sender, receiver },
  at = switches[1],
  options = { earth_client = { control_traffic = control } },
})
receiver:join(group)
sim.run_until(5)
local flow = sender:send(group, { bytes = 200, interval = 1 })
local reservation = receiver:reserve(group, { sender = sender })
sim.run_until(20.95)
sim.expect_equal(reservation.state, "reserved")

local start, sent, received = sim.now(), flow.sent, receiver:received(group)
for from, to in ipairs { 2, 1 } do
  sim.background(switches[from], switches[to],
    { rate = p.load * trunk_bps, bytes = 500, arrivals = "poisson" })
end

local function is_on_qos_vc()
  local vcs = sender:agent("earth_client"):status().vcs
  return #vcs > 0 and vcs[#vcs].level > 0
end

repeat
  sim.run_for(1)
until not is_on_qos_vc() or sim.now() >= start + p.duration
sim.record("held_s", sim.now() - start)
sim.record("ended", not is_on_qos_vc())
sim.expect_equal(is_on_qos_vc(), p.repair, "only with the repair does the reservation last")
sim.expect_near(receiver:received(group) - received, flow.sent - sent, 1,
  "until then nothing is lost")
