-- A damaged message is counted and dropped, whichever octet it is.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(2)
local noisy = net.router("noisy", nil, lans, { hello_interval = 1, dead_factor = 100 })
local host, router = net.router("r", nil, lans)
sim.run_until(10.5)

-- After LLC/SNAP, the IP header and the type: 11 more of the header, a generation and a block.
local epochs = router:count("new_epoch")
for octet = 8 + 20 + 2, 8 + 20 + 24 do
  sim.fault.corrupt { message = "MROUTE_HELLO", from = noisy, to = host, octet = octet }
  sim.run_for(1)
end
sim.expect_equal(router:count("malformed"), 23)
sim.expect_equal(router:count("new_epoch"), epochs)
sim.expect_equal(#router:neighbours(), 2)

-- RFC 1112: the group must be the packet's destination too.
for _, octet in ipairs { 8 + 20, 8 + 20 + 3 } do
  sim.fault.corrupt { message = "IGMP_REPORT", octet = octet }
  hosts[2]:join(net.group)
  sim.run_for("1ms")
  hosts[2]:leave(net.group)
end
sim.expect_equal(router:count("malformed"), 25)
sim.expect_equal(router:count("group_reported"), 0)
