-- RFC 2022 §5.1.3: the wait between a leaf's retries doubles for ever, and outlasts what refused it.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local switch = sim.switch "s"
local sender = sim.host("sender", switch)
local member, newcomer = sim.host("member", switch), sim.host("newcomer", switch)
local client = { leaf_retry_min = 5, leaf_retry_max = 5 }
client.leaf_retry_limit = p.repair and "2min" or 0
sim.deploy("mesh", { hosts = { sender, member, newcomer }, options = { mars_client = client } })
member:join(group)
sim.run_until(2)
sender:send(group, { bytes = 100, interval = 1 })
sim.run_until(5)

-- Retries come after 5, 15, 35 … 1,275 and 2,555 s.
sim.fault.reject { from = sender, to = newcomer, cause = 41, count = 1000, duration = 1300 }
newcomer:join(group)
sim.run_for(1300 + 125)

sim.record("received", newcomer:received(group))
sim.expect_equal(newcomer:received(group) > 0, p.repair, "only the repair adds it within 2 min")
