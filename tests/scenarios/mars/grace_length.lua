-- RFC 2022 §5.4.1: a sender keeps a leaf that its new MARS does not list for as long as that member
-- may take to join again, and no longer.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { fault = sim.sweep { "crash", "hang" } }
local round = 2 * (60 + 10) -- §5.4.2: a minute and the random wait, for each of two MARSs
local rejoin = 10 + 10 -- §5.4.1: to register, and to join
local notice = 4 * 60 + (1 + 5) * 10 -- §5.4: no map; §5.2.2: a registration and its five repeats
local grace = round + rejoin + (p.fault == "hang" and notice or 0)

local switch = sim.switch "s"
local sender, monitor = sim.host("sender", switch), sim.host("monitor", switch):add "lua"
local primary = sim.host("primary", switch)
local mars = primary:add("mars_server", { mappings = { [cluster.group] = { monitor } } })
local backup = sim.host("backup", switch):add "mars_server"
local client = sender:add("mars_client", { mars = { mars, backup } })
sender:send(cluster.group, { bytes = 100, interval = "500ms" })
sim.run_until(2)

sim.fault[p.fault](primary)
while client:count "reregistered" == 0 do
  sim.run_for(0.25)
end
sim.run_for(grace - 0.5)
sim.expect_equal(cluster.leaves(client), { monitor.address })
sim.run_for(1.25) -- the next packet starts the revalidation (§5.1.5)
sim.expect_equal(cluster.leaves(client), {})
