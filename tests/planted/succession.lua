-- Three MCSs that count their votes as RFC 2149 §5.5.1 has it, while the first two crash and restart.
--
-- Every fault ends, so a failed election heals in the end. It shows only as a time without an
-- active MCS. The last one needs no vote, and is never struck.
local sim = require "atmcast"

local switch = sim.switch "s"
local servers = sim.deploy("mcs", {
  hosts = { sim.host("member", switch) },
  groups = { "224.1.1.1" },
  mcs = 3,
  repairs = true,
  options = { mcs = { majority = true } },
})
local first, second = table.unpack(servers.mcs)
sim.chaos { from = 5, to = "2min", kinds = { "crash" }, targets = { first, second } }

local last_led = 0
sim.invariant("succession", function()
  for _, host in ipairs(servers.mcs) do
    local is_up, status = pcall(host.agents[1].status, host.agents[1])
    if is_up and status.role == "active" then last_led = sim.now() end
  end
  return sim.now() - last_led < 30, "expected an active MCS, but there has been none for 30 s"
end)
sim.run_until "2min"
