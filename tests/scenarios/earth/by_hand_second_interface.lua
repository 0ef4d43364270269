-- MIS draft §4.1.2, RFC 1112 §6.2: a sender that is named by hand is its address in the MLIS.
local sim = require "atmcast"
local mlis = require "_mlis"

local group, switch = mlis.group, sim.switch "s"
local sender, member = sim.host("sender", switch), sim.host("member", switch)
sender:attach(sim.lan "lan")
local mis = sim.deploy("earth", { hosts = { sender, member }, rsvp = false }).mis[1]:agent "mis"
sim.run_for(3)
mis:join { group = group, member = member:agent "earth_client", source = sender }
mis:set_qos {
  group = group, sender = sender, receiver = member, traffic = { service = "cbr", pcr = 1000 },
}
sender:send(group, { interval = 1, via = sender:agent "earth_client" })
sim.run_for(5)
sim.expect_equal(mlis.lanes(sender)[1], "member")
