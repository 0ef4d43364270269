-- RFC 2022 §3.4: a "lua" agent gets each primitive, and a VC that is gone is harmless.
local sim = require "atmcast"
local new_peer = require "_peers"
local root, root_log = new_peer("root")
local a, a_log = new_peer("a")
local b, b_log = new_peer("b")

local vc = root:multicast(a, { role = "control", tag = 7 })
sim.expect(vc:add(b.address) and not vc:add(b), "a party is added once")
sim.expect(vc.state == "calling" and not vc:send("early"))
sim.expect_equal({ #sim.vcs(), #sim.vcs { pending = true } }, { 0, 1 })
vc:add(("\1"):rep(20))
sim.run_for(1)
local leaf = a_log.vc
sim.expect_equal({ leaf.peer, leaf.multipoint, leaf.is_root }, { root.address, true, false })
sim.expect_equal({ leaf.tag, leaf.agent, leaf.state }, { 7, a, "up" })
sim.expect_equal(sim.vcs { role = "control", leaf = b }[1].leaves, { a.host, b.host })
sim.expect_equal({ sim.vcs { kind = "p2p" }, sim.vcs { root = a } }, { {}, {} })
sim.expect(not leaf:send("upstream"))
sim.expect_error(function() leaf:add(b) end, "only the root")
sim.expect_error(function() vc:send("") end, "from 1 to 65535 octets")

local longest = ("x"):rep(65535)
vc:send(longest)
sim.run_for(1)
leaf:release()
sim.run_for(1)
sim.expect_equal(root_log.dropped, a.address)
sim.expect(not vc:drop(a) and vc:drop(b), "only a party can be dropped")
sim.run_for(1)
sim.expect_equal({ table.unpack(a_log) }, { "call", longest })
sim.expect_equal({ table.unpack(b_log) }, { "call", longest, "release" })
table.sort(root_log)
sim.expect(table.concat(root_log, ","):find("^ack,ack,drop,fail [13]$"))

collectgarbage()
for _, gone in ipairs { vc, leaf, b_log.vc } do
  sim.expect(gone.state == "gone" and not gone:send("late") and not gone:release())
end
sim.expect(not vc:add(a) and vc.peer == a.address)
sim.expect_equal(sim.vcs { pending = true }, {})

-- A link of 149.76 Mb/s carries 353,207 cells a second.
root:call(a, { traffic = { service = "cbr", pcr = 400000 } })
sim.run_for(1)
sim.expect_equal(root_log[#root_log], "fail 37")
