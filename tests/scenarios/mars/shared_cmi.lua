-- RFC 2022 §5.2.3, §5.4.1 and §5.5.1: a sender has gone to a backup, and got a CMI there, while the
-- receiver has yet to notice that their MARS hangs. The receiver loses none of its packets.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { backup_knows_its_place = sim.sweep { false, true } }
local switch = sim.switch "s"
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local marses
if p.backup_knows_its_place then
  marses = sim.deploy("mesh", { hosts = { receiver, sender }, mars = 2 }).mars
else
  marses = { sim.host("primary", switch), sim.host("backup", switch) }
  local list = { marses[1]:add "mars_server", marses[2]:add "mars_server" }
  receiver:add("mars_client", { mars = list })
  sender:add("mars_client", { mars = list, start = 1 })
end
receiver:join(cluster.group)
sim.run_until(2)
local flow = sender:send(cluster.group, { bytes = 100, interval = 1, count = 280 })
sim.run_until(61)

-- The sender notices the hang by its join, minutes before the receiver misses MARS_REDIRECT_MAP.
sim.fault.hang(marses[1])
sender:join "224.2.2.2"
sim.run_until(290)

local at_backup, left_behind = sender.agents[1]:status(), receiver.agents[1]:status()
sim.expect(at_backup.mars ~= left_behind.mars, "they are with different MARSs")
sim.expect_equal(at_backup.cmi ~= left_behind.cmi, p.backup_knows_its_place, "their CMIs differ")
sim.expect_equal(receiver:received(cluster.group), flow.sent)
