-- RFC 2022 §5.4.1: a member returns to a MARS that has missed its leave, and nothing corrects that.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"

local switch = sim.switch "s"
local member = sim.host("member", switch)
local servers = sim.deploy("mesh", {
  hosts = { member },
  mars = 2,
  options = { mars_client = { clean_return = p.repair } },
})
local primary, backup = servers.mars[1].agents[1], servers.mars[2].agents[1]
member:join(group)
sim.run_until(5)

-- A minute for the leave, another for registering again, and two random waits of up to 10 s.
local hang = sim.fault.hang(primary.host)
member:leave(group)
sim.run_until(150)
sim.expect_equal(member.agents[1]:status().mars, backup.address, "it has turned to the backup")
backup:redirect { to = primary }
sim.run_for "100ms"
hang:clear()
sim.run_until "10min"

local listed = #primary:map(group).hosts
sim.record("listed", listed)
sim.expect_equal(member.agents[1]:status().mars, primary.address, "it has returned")
sim.expect_equal(listed, p.repair and 0 or 1, "only with the repair is the group empty")
