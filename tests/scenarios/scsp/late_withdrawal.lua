-- RFC 2443 §5.4: a member has joined at a server that had not yet heard of its past. An older leave
-- that an alignment then brings, from one of ours or from another make, does not cost it the group.
local sim = require "atmcast"
local group = require "_group"
local peer = require "_peer"

local p = sim.params { from = sim.sweep { "ours", "another make" } }
local host, marses

if p.from == "ours" then
  local switch = sim.switch "s"
  local old = group.add_server(1, switch)
  marses = { old, group.add_server(2, switch, { scsp_peers = { old } }) }
  sim.fault.drop { message = "SCSP", count = 1000, duration = 60 }
  host = sim.host("h", switch)
  host:add("mars_client", { mars = old })
  host:join(group.address)
  sim.run_for(1)
  host:leave(group.address)
  old:redirect { to = marses[2], hard = false }
  sim.run_for(10 + 10 + 1)
  host:join(group.address)
  sim.run_for(120)
else
  local dcs = peer.aligned()
  marses, host = { dcs.mars }, sim.host("h", dcs.switch)
  local client = host:add("mars_client", { mars = dcs.mars })
  host:join(group.address)
  sim.run_for(1)
  dcs:ask { type = peer.REQUEST, { originator = 9, key = 1, sequence = 1,
    body = peer.body { state = 4, address = client.address, group = "\224\1\1\1" } } }
  sim.run_for(10 + 10 + 1) -- RFC 2022 §5.4.1: to register, and to join again
end
group.expect_listed(marses, "h", "keeps the member")
