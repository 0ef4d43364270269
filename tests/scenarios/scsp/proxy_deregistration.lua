-- RFC 2443 §5.4 and §5.5: a server deregisters a client that has dropped off its control VC.
local sim = require "atmcast"
local group = require "_group"

local net = group.deploy("mcs", 2, 2)
local near, far = table.unpack(net.marses)
for _, host in ipairs(net.hosts) do
  host:join(group.address)
end
sim.run_for(1)
net.hosts[4]:send(group.address, { bytes = 100, interval = 1 })
sim.run_for(1.5)

local function expect_deregistration(victim, state)
  local since = sim.now()
  sim.fault.crash(victim)
  sim.run_for(0.2)
  local record = group.records(near, far, since)[1]
  sim.expect_equal({ string.unpack(">BI2", record.body, 12) }, { state, 0x2000, 15 })
  return since
end

expect_deregistration(net.hosts[1], 4)
group.expect_listed(net.marses, "h2 h3 h4", "has purged the member")
sim.expect_equal(far:status().members, 3)

local since = expect_deregistration(net.mcs_hosts[1], 5)
sim.expect_equal({ far:status().servers, group.listed(far, nil, "servers") }, { 0, "" })
sim.expect_count({ "MARS_LEAVE", from = far, to = net.hosts[4], since = since }, 1)
sim.run_for(2)
sim.expect_equal(group.heard(net.hosts[2], 5), 5, "the group is a mesh again")
