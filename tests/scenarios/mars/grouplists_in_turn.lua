-- RFC 2022 §5.3: requests for different blocks are made one after the other, and a repeated one
-- only once.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 2)
net.hosts[2]:join "224.1.1.1"
net.hosts[2]:join "224.2.2.2"
sim.run_for(1)

for _, group in ipairs { "224.1.1.1", "224.1.1.1", "224.2.2.2" } do
  net.clients[1]:grouplist { group = group }
end
sim.run_for(1)
sim.expect_count("MARS_GROUPLIST_REQUEST", 2)
sim.expect_sequence {
  { "MARS_GROUPLIST_REQUEST" }, { "MARS_GROUPLIST_REPLY" },
  { "MARS_GROUPLIST_REQUEST" }, { "MARS_GROUPLIST_REPLY" },
}
sim.expect_equal(net.clients[1]:status().grouplist, { "224.2.2.2" })
