-- RFC 2022 §5.3: a reply does not name its request, yet a second reply to one request is not taken
-- for the answer to the next. What else waits for an answer does not wait longer for that.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { case = sim.sweep { "other range", "same range", "duplicated" } }
local net = cluster.deploy("mesh", 2)
local asker, client = net.hosts[1], net.clients[1]
local next_group = p.case == "same range" and "224.1.1.1" or "224.2.2.2"
local function strike(kind, options)
  options.message = "MARS_GROUPLIST_REPLY"
  sim.fault[kind](options)
end

-- An empty list comes late: at 11 s. The request is repeated at 10 s.
strike(p.case == "duplicated" and "duplicate" or "delay", { by = 11 })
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
