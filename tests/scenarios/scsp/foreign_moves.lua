-- RFC 2443 §5.4: a client moves between a server of ours and one of another make.
local sim = require "atmcast"
local group = require "_group"
local peer = require "_peer"

local p = sim.params {
  case = sim.sweep { "comes here", "leaves there", "leaves a third", "marks cleared" },
}
local dcs = peer.aligned { scsp_retransmit_limit = 100, scsp_retransmit_interval = 0.2 }
local host, key = sim.host("h", dcs.switch), 0
local mars = p.case == "leaves a third"
  and group.add_server(1, dcs.switch, { scsp_peers = { dcs.mars } }) or dcs.mars
local client = host:add("mars_client", { mars = mars, start = 1 })

-- It acknowledges whatever it has been sent.
local acknowledged = 0
sim.every(0.1, function()
  for _, m in ipairs(sim.messages { "SCSP_CSU_REQUEST", to = dcs.host, since = acknowledged }) do
    local reply = { type = peer.REPLY, sender = 9, receiver = peer.MARS_ID }
    for i, r in ipairs(m.fields.records) do
      reply[i] = { originator = r.originator, key = r.key, sequence = r.sequence }
    end
    dcs.vc:send(peer.pack(reply))
  end
  acknowledged = sim.now() - 0.01
end)
local function tell(state, flags, address)
  key = key + 1
  dcs:ask { type = peer.REQUEST, { originator = 9, key = key, sequence = 1, hops = 8,
    body = peer.body { state = state, flags = flags, address = client.address, group = address } } }
end
dcs:ask { type = peer.REQUEST, (dcs:records(client.address)) }
if p.case == "comes here" then
  tell(3, peer.REGISTER)
end

-- Once it has left a group, its records carry our marks.
sim.run_for(2)
host:join "224.2.2.2"
sim.run_for(1)
host:leave "224.2.2.2"
sim.run_for(1)
host:join(group.address)
sim.run_for(30)

local since = sim.now()
if p.case == "comes here" then
  tell(4, peer.REGISTER) -- by proxy, and every server of that make purges the client
  local states = {}
  for i, record in ipairs(group.records(mars, dcs.host, since)) do
    states[i] = record.body:byte(12)
  end
  sim.expect_equal(states, { 3, 3 }, "its registration and its join are stated again")
  group.expect_listed({ mars }, "h", "keeps it")
elseif p.case == "marks cleared" then
  local join = table.remove(group.records(mars, dcs.host, since - 31))
  sim.expect(join.body:byte(10) ~= 0, "it has marks")
  join.body = join.body:sub(1, 9) .. "\0" .. join.body:sub(11) -- RFC 2334 B: unused fields are zero
  dcs:ask { type = peer.REQUEST, join }
  sim.expect_equal(mars:count "scsp_superseded", 0, "it knows its own record")
else
  if mars ~= dcs.mars then
    sim.fault.hang(mars.host)
  end
  tell(3, peer.REGISTER)
  tell(4, peer.LAYER3GRP, "\224\1\1\1")
  group.expect_listed({ dcs.mars }, "", "follows its leave at the other server")
end
