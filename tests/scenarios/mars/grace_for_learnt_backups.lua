-- RFC 2022 §5.4.1 and §5.4.3: recovery spares a member that goes round backups that it has learnt.
local sim = require "atmcast"
local cluster = require "_cluster"

local switch, backups = sim.switch "s", {}
for i = 1, 3 do
  backups[i] = sim.host("backup" .. i, switch):add "mars_server"
end
local mars = sim.host("mars", switch):add("mars_server", { backups = backups })
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
sender:add("mars_client", { mars = mars, reconnect_min = 5 })
local client = receiver:add("mars_client", { mars = mars, reconnect_max = 1 })
receiver:join(cluster.group)
sim.run_until(2)
local flow = sender:send(cluster.group, { bytes = 100, interval = 1, count = 500 })
sim.run_until(61)

-- The receiver just misses the restart, and tries three dead backups before it comes back.
for _, backup in ipairs(backups) do
  sim.fault.crash(backup.host)
end
sim.fault.crash(mars.host, { duration = 3 })
sim.run_until(510)
sim.expect_equal(client:count "next_mars", 4)
sim.expect_equal(receiver:received(cluster.group), flow.sent)
