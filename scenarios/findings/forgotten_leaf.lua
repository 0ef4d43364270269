-- RFC 2022 §5.1.3: one ADD PARTY that fails from overload loses a member for good.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local switch = sim.switch "s"
local sender = sim.host("sender", switch)
local member, newcomer = sim.host("member", switch), sim.host("newcomer", switch)
sim.deploy("mesh", {
  hosts = { sender, member, newcomer },
  options = { mars_client = { revalidate_failures = p.repair } },
})
member:join(group)
sim.run_until(2)
sender:send(group, { bytes = 100, interval = 1 })
sim.run_until(5)

sim.fault.reject { from = sender, to = newcomer, cause = 47 }
newcomer:join(group)
sim.run_until "10min"

sim.record("received", newcomer:received(group))
sim.expect_equal(newcomer:received(group) > 0, p.repair, "only with the repair is it ever added")
