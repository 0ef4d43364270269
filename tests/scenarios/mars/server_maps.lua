-- RFC 2022 §6.2.1 to §6.2.3 and §6.2.5: what each side hears as MCSs come and go.
local sim = require "atmcast"
local peer = require "_peer"

local switch = sim.switch "s"
local mars = sim.host("mars", switch):add "mars_server"
local member = peer.member("member", switch, mars)
local first, second = peer.mcs("first", switch, mars), peer.mcs("second", switch, mars)
sim.expect_equal({ first.cmi, second.cmi, first:take() }, { 0, 0, {} })
member:update(peer.JOIN, 1)
member:update(peer.JOIN, 9)

local function shapes(messages)
  local list = {}
  for i, m in ipairs(messages) do
    list[i] = { m.op, m.sha, m.public, m.msn, m.flags }
  end
  return list
end

sim.expect_equal(shapes(first:update(peer.MSERV, 1)),
  { { peer.MSERV, first.address, true, 1, peer.COPY } })
local migrate = member:take()[1]
sim.expect_equal({ migrate.op, migrate.sha, migrate.tpa, migrate.list, migrate.msn, #migrate.spa },
  { peer.MIGRATE, mars.address, peer.group(1), { first.address }, 3, 4 })

sim.expect_equal(shapes(first:update(peer.MSERV, 1)),
  { { peer.MSERV, first.address, false, 1, peer.COPY } })
first:update(peer.MSERV, 2)
sim.expect_equal(member:take(), {}, "neither a repeat nor a group without members migrates")

sim.expect_equal(second:resolve(1), {}, "it is not in the server map")
second:update(peer.MSERV, 1, 1, peer.LAYER3GRP)
sim.expect_equal(shapes(member:take()), { { peer.JOIN, second.address, true, 4, peer.COPY } })
local for_member, for_mcs = member:resolve(1)[1], second:resolve(1)[1]
sim.expect_equal({ for_member.list, for_member.msn }, { { first.address, second.address }, 4 })
sim.expect_equal({ for_mcs.list, for_mcs.msn }, { { member.address }, 3 })

sim.expect_equal(shapes(first:update(peer.UNSERV, 1)),
  { { peer.UNSERV, first.address, true, 4, peer.COPY } })
sim.expect_equal(shapes(member:take()), { { peer.LEAVE, first.address, true, 5, peer.COPY } })
sim.expect_equal(first:update(peer.UNSERV, 1)[1].public, false)

second:ask { op = peer.UNSERV, flags = peer.REGISTER }
sim.expect_equal(shapes(member:take()), { { peer.LEAVE, second.address, true, 6, peer.COPY } })
sim.expect_equal({ #second.released, member:resolve(1)[1].list }, { 1, { member.address } })

sim.expect_equal(second:update(peer.MSERV, 1), {}, "it has deregistered")
sim.expect_equal(member:update(peer.MSERV, 1), {}, "a member is no MCS")
sim.expect_equal(member:ask { op = peer.MSERV, flags = peer.REGISTER }, {}, "§7.1: nor can it be")
sim.expect_equal({ mars:count "not_registered", mars:count "address_shared" }, { 2, 1 })
