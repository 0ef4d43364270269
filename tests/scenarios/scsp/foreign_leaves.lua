-- RFC 2443 §5.4: what a server of another make must read in our Leave and Deregister records.
local sim = require "atmcast"
local group = require "_group"
local plain = require "_plain"
local member = require "../mars/_peer"

local p = sim.params { case = sim.sweep { "part of a block", "soft redirect", "hung server" } }
local switch = sim.switch "s"
local old = group.add_server(1, switch)
local new = group.add_server(2, switch, { scsp_peers = { old } })
sim.run_for(1)
local other = plain.new(switch, new)

local function listed(agent)
  local groups = {}
  for n = 1, 6 do
    groups[#groups + 1] = other:lists(agent, n) and n or nil
  end
  return table.concat(groups)
end
local function never_loses(agent, n)
  other.on_record = function()
    sim.expect(other:lists(agent, n), "no record takes it out of group " .. n)
  end
end

if p.case == "part of a block" then
  local router = member.member("r", switch, old)
  router:update(member.JOIN, 1, 6)
  never_loses(router, 6)
  router:update(member.LEAVE, 2, 4)
  sim.expect_equal(listed(router), "156")
  router:update(member.LEAVE, 1, 2)
  sim.expect_equal(listed(router), "56", "what remained of the block was one group")
  return
end

local host = sim.host("h", switch)
local client = host:add("mars_client", { mars = { old, new } })
host:join "224.1.1.1"
host:join "224.1.1.2"
sim.run_for(1)
never_loses(client, 1)
if p.case == "soft redirect" then
  old:redirect { to = new, hard = false }
else
  sim.fault.hang(old.host, { duration = 200 })
end
host:leave "224.1.1.2"
sim.run_for(190)
sim.expect_equal(listed(client), "1", "its leave")
sim.run_for(200)
sim.expect_equal(old:count "member_lost" + old:count "client_purged", 1, "it has let go")

other.on_record = function() end
client:deregister()
sim.run_for(1)
sim.expect_equal(other.clients[client.address], nil, "its deregistration")
