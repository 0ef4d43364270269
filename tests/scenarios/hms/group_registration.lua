-- §4.2: groups come and go while running, and the news goes to the top.
local sim = require "atmcast"
local army = require "_army"

local net = army.build()
local group = "224.3.3.3"
local since = sim.now()
net.m2:register_group(group)
sim.run_for(1)
army.expect_transcript(since, {
  "GROUP-REGISTER m2>G",
  "GROUP-REGISTER-RESP G>m2",
  "GROUP-REGISTER G>top",
  "GROUP-REGISTER-RESP top>G",
})
net:start(group)
net:expect_heard_by { net.r2 }

since = sim.now()
net.m2:deregister_group(group)
sim.run_for(1)
sim.expect_sequence {
  { "GROUP-DEREGISTER", from = net.m2, since = since, fields = { groups = { { group = group } } } },
  { "GROUP-DEREGISTER", from = net.G, to = net.top },
  { "GROUP-DEREGISTER-RESP", from = net.top },
}
net:expect_heard_by {}
sim.expect_equal(#sim.vcs { role = "data" }, 0)
