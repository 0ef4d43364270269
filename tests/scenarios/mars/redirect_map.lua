-- RFC 2022 §5.4.3 and §6.1.3: the map comes each minute, and its backups go to the top of the list.
local sim = require "atmcast"
local peer = require "_peer"

local switch = sim.switch "s"
local backups = {}
for i = 1, 5 do
  backups[i] = sim.host("backup" .. i, switch):add "mars_server"
end
local mars_host, host = sim.host("mars", switch), sim.host("h", switch)
local mars = mars_host:add("mars_server", { backups = { table.unpack(backups, 2) }, mtu = 140 })
local client = host:add("mars_client", { mars = { mars, backups[1] } })
local member, mcs = peer.member("member", switch, backups[1]), peer.mcs("mcs", switch, backups[1])

sim.fault.drop { message = "MARS_REDIRECT_MAP", from = mars_host }
sim.run_until(61)
sim.expect_equal({ #client:status().mars_list, client:count "parts_lost" }, { 2, 1 })
sim.run_until(121)
sim.expect_equal(client:status().mars_list, { mars.address, backups[2].address, backups[3].address,
  backups[4].address, backups[5].address, backups[1].address })

for _, leaf in ipairs { member, mcs } do
  local maps = leaf:take()
  sim.expect_equal(#maps, 2)
  for i, map in ipairs(maps) do
    sim.expect_near(map.time, 60 * i, 0.01)
    sim.expect_equal({ map.op, map.sha, map.list, map.seqxy, map.msn, map.redirf, #map.octets },
      { peer.REDIRECT_MAP, backups[1].address, { backups[1].address }, 0x8001, i, 0, 72 })
  end
end

sim.fault.crash(mars_host)
sim.run_for(21)
sim.expect_equal(client:status().mars, backups[2].address, "a backup that it was never given")
