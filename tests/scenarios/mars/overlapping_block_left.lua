-- RFC 2022 §5.2: leaving the later of two overlapping blocks does not interrupt the earlier one.
local sim = require "atmcast"
local cluster = require "_cluster"

local p = sim.params { reaches_beyond = sim.sweep { false, true } }
local later = { through = p.reaches_beyond and "224.1.1.20" or "224.1.1.8" }
local net = cluster.deploy("mesh", 2)
local sender, member = table.unpack(net.hosts)
member:join("224.1.1.1", { through = "224.1.1.10" })
member:join("224.1.1.5", later)
sim.run_for(1)
local flow = sender:send(cluster.group, { bytes = 100, interval = "1ms", count = 1000 })
sim.run_for(0.5)

local leaves = cluster.watch("MARS_LEAVE", member)
member:leave("224.1.1.5", later)
sim.run_for(1)
sim.expect_equal(#leaves(), p.reaches_beyond and 1 or 0, "only what is beyond is left")
sim.expect_equal(member:received(cluster.group), flow.sent)
