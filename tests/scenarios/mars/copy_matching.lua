-- RFC 2022 §5.2.1 and §5.2.2: what a member sends, and what it takes for the copy.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local switch = sim.switch "s"
local mars = peer.mars("mars", switch)
local host = sim.host("h", switch)
local client = host:add("mars_client", { mars = mars.agent })
host:join(cluster.group)
sim.run_for(1)

local one, two = peer.group(1), peer.group(2)
local sent = mars:take()
sim.expect_equal({ sent[1].op, sent[1].flags, sent[1].count }, { peer.JOIN, peer.REGISTER, 0 })
sim.expect_equal({ sent[2].op, sent[2].flags, sent[2].cmi, sent[2].msn, sent[2].list },
  { peer.JOIN, peer.LAYER3GRP, 0, 0, { one, one } })
sim.expect_equal(client:status().cmi, 7)

for i, difference in ipairs {
  { op = peer.LEAVE },
  { flags = 0 },
  { flags = peer.COPY | peer.PUNCHED },
  { flags = peer.COPY | peer.REGISTER },
  { flags = peer.COPY | 1 },
  { list = { one, two } },
  { list = { one, one, two, two } },
  { sha = mars.address },
} do
  mars:announce { op = difference.op or peer.JOIN, flags = difference.flags or peer.COPY,
    list = difference.list or { one, one }, sha = difference.sha }
  sim.expect_equal(client:status().unconfirmed, 1, "near miss " .. i)
end
mars:reply { op = peer.JOIN, flags = peer.COPY, list = { one, one } }
sim.run_for(30)
sim.expect_equal({ client:status().unconfirmed, #mars.inbox }, { 0, 0 })
