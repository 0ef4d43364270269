-- RFC 2443 §5.4 and §5.5: what a client does at its new server takes effect at every server, and
-- the old one's records never bring it back, whatever becomes of that server.
local sim = require "atmcast"
local group = require "_group"

local p = sim.params {
  servers = sim.sweep { 2, 3 },
  client = sim.sweep { "member", "block", "mcs" },
  act = sim.sweep { "leave", "deregister", "crash" },
  old = sim.sweep { "crashed", "restarted", "hung", "working" },
}
local is_mcs = p.client == "mcs"
local net = group.deploy(is_mcs and "mcs" or "mesh", p.servers, 1)
local host = is_mcs and net.mcs_hosts[1] or net.hosts[1]
local agent, old = host.agents[1], net.mars_hosts[1]
local block = p.client == "block" and { through = "224.1.1.9" } or nil
local others = { table.unpack(net.marses, 2) }

local function expect_listed(marses, expected, message)
  for _, mars in ipairs(marses) do
    local listed = group.listed(mars, nil, is_mcs and "servers" or "hosts")
    sim.expect_equal(listed, expected, mars.name .. " " .. message)
  end
end

if not is_mcs then
  host:join(group.address, block)
end
sim.run_until(61)
local fault
if p.old == "hung" or p.old == "working" then
  net.marses[1]:redirect { to = net.marses[2] }
  sim.run_for(0.1)
  fault = p.old == "hung" and sim.fault.hang(old)
else
  fault = sim.fault.crash(old)
end
sim.run_for(10 + 10 + 10 + 1) -- RFC 2022 §5.4: to try the same server, the next, and to join again
sim.expect_equal(agent:status().mars, net.marses[2].address)
expect_listed(others, host.name, "has the client that has moved")

if p.act == "crash" then
  sim.fault.crash(host)
elseif p.act == "deregister" then
  agent:deregister()
elseif is_mcs then
  agent:unserve(group.address)
else
  host:leave(group.address, block)
end
sim.run_for(1)
expect_listed(fault and others or net.marses, "", "has taken it out")

if p.servers == 3 then
  sim.fault.crash(net.mars_hosts[3], { duration = "1ms" })
  sim.run_for(6)
  expect_listed(others, "", "has learnt as much from an alignment")
end

local since = sim.now()
sim.run_for(group.FLUSH)
if p.old == "restarted" or p.old == "hung" then
  fault:clear()
end
sim.run_for(group.FLUSH)
expect_listed(p.old == "crashed" and others or net.marses, "", "keeps it out")
for _, mars in ipairs(others) do
  sim.expect_never { "MARS_JOIN", from = mars, fields = { register = false }, since = since }
  sim.expect_never { "MARS_MSERV", from = mars, fields = { register = false }, since = since }
end
sim.expect_converged()
