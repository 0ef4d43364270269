-- RFC 2022 §5.1.4.2: a private reply hides the loss of one message on ClusterControlVC.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local switch = sim.switch "s"
local sender = sim.host("sender", switch)
local member, newcomer = sim.host("member", switch), sim.host("newcomer", switch)
sim.deploy("mesh", {
  hosts = { sender, member, newcomer },
  options = { mars_client = { strict_sequence = p.repair } },
})
member:join(group)
member:join "224.2.2.2"
sim.run_until(2)
sender:send(group, { bytes = 100, interval = 1 })
sim.run_until(5)

sim.fault.drop { message = "MARS_JOIN", to = sender }
newcomer:join(group)
sim.run_until(6)
sender:send("224.2.2.2", { bytes = 100 }) -- the MARS_MULTI has the lost join's number
sim.run_until "10min"

sim.record("received", newcomer:received(group))
sim.expect_equal(newcomer:received(group) > 0, p.repair, "only with the repair is it ever added")
