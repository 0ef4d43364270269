-- RFC 2022 §5.3: a reply does not name its request, yet a second reply to one request is not taken
-- for the answer to the next. What else waits for an answer does not wait longer for that.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params {
  fault = sim.sweep { "delay", "duplicate" },
  next_group = sim.sweep { "224.1.1.1", "224.2.2.2" },
}
local net = cluster.deploy("mesh", 2)
local asker, client = net.hosts[1], net.clients[1]
local next_group = p.next_group
local function strike(kind, options)
  options.message = "MARS_GROUPLIST_REPLY"
  sim.fault[kind](options)
end

-- An empty list comes late: at 11 s. The request is repeated at 10 s, unless that is a copy,
-- which only its mar$msn gives away (§5.1.4.2).
strike(p.fault, { by = 11 })
client:grouplist { group = "224.1.1.1" }
sim.run_for(10.2)
sim.expect_equal(client:status().grouplist, {})
net.hosts[2]:join(next_group)
sim.run_for(0.2)

strike("delay", { by = 2 })
asker:join "224.3.3.3"
asker:send(next_group, { bytes = 100, interval = 1, count = 1 })
sim.run_for "1us"
client:grouplist { group = next_group }
sim.run_for(3)
sim.expect_equal(client:status().grouplist, { next_group })
sim.expect_equal(client:status().unconfirmed, 0, "its join")
sim.expect_equal(net.hosts[2]:received(next_group), 1, "its packet")
