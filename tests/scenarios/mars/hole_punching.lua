-- RFC 2022 §6.1.2: the cluster hears only what is news, and the source always gets its copy.
local sim = require "atmcast"
local peer = require "_peer"

local switch = sim.switch "s"
local mars = sim.host("mars", switch):add("mars_server", { mtu = 140 })
local me = peer.member("peer", switch, mars)

local function heard(op, min, max)
  local lines = {}
  for i, m in ipairs(me:update(op, min, max)) do
    local pairs_text = {}
    for j = 1, #m.list, 2 do
      table.insert(pairs_text, m.list[j]:byte(4) .. "-" .. m.list[j + 1]:byte(4))
    end
    sim.expect_equal({ m.op, m.flags & peer.COPY }, { op, peer.COPY })
    lines[i] = (m.public and "all " or "me ") .. (m.flags & peer.PUNCHED > 0 and "punched " or "")
      .. table.concat(pairs_text, " ")
  end
  return lines
end

sim.expect_equal(heard(peer.JOIN, 11), { "all 11-11" })
sim.expect_equal(heard(peer.JOIN, 11), { "me 11-11" })
sim.expect_equal(heard(peer.JOIN, 19), { "all 19-19" })
sim.expect_equal(heard(peer.JOIN, 10, 20), { "me 10-20", "all punched 10-10 12-18 20-20" })
sim.expect_equal(heard(peer.JOIN, 10, 20), { "me 10-20" })
sim.expect_equal(heard(peer.JOIN, 15), { "me 15-15" }, "the block has it already")
sim.expect_equal(heard(peer.LEAVE, 19), { "me 19-19" }, "the block has it still")
sim.expect_equal(me:resolve(15)[1].list, { me.address }, "it is listed once")
sim.expect_equal(heard(peer.LEAVE, 10, 20), { "me 10-20", "all punched 10-10 12-14 16-20" })
sim.expect_equal(me:resolve(19)[1].op, peer.NAK)
sim.expect_equal(heard(peer.JOIN, 30, 40), { "all 30-40" })
sim.expect_equal(heard(peer.LEAVE, 30, 40), { "all 30-40" })
sim.expect_equal(heard(peer.LEAVE, 30), { "all 30-30" }, "only one that is still in it is spared")
sim.expect_equal(heard(peer.LEAVE, 30, 40), { "all 30-40" })
sim.expect_equal(heard(peer.LEAVE, 10, 12), { "me 10-12", "all punched 10-10 12-12" })
sim.expect_equal(heard(peer.JOIN, 12), { "all 12-12" })
sim.expect_equal(heard(peer.JOIN, 11, 12), { "me 11-12" }, "nothing is left of it")

for n = 101, 123, 2 do
  me:update(peer.JOIN, n)
end
local parts = me:update(peer.JOIN, 100, 124)
sim.expect_equal({ #parts, parts[2].count, parts[3].count }, { 3, 11, 2 }, "split at the MTU")
