-- RFC 2022 §6.2.4: joins of served groups go to the MCSs, and are punched out for the cluster.
local sim = require "atmcast"
local peer = require "_peer"

local switch = sim.switch "s"
local mars = sim.host("mars", switch):add "mars_server"
local member, mcs = peer.member("member", switch, mars), peer.mcs("mcs", switch, mars)
mcs:update(peer.MSERV, 5)

local function shapes(messages)
  local list = {}
  for i, m in ipairs(messages) do
    list[i] = { m.op, m.public, m.flags & ~peer.COPY }
    for _, group in ipairs(m.list) do
      table.insert(list[i], group:byte(4))
    end
  end
  return list
end

local function expect(op, min, max, flags, at_member, at_mcs)
  sim.expect_equal(shapes(member:update(op, min, max, flags)), at_member, "the member")
  sim.expect_equal(shapes(mcs:take()), at_mcs, "the MCS")
end

local JOIN, LEAVE, L3, PUNCHED = peer.JOIN, peer.LEAVE, peer.LAYER3GRP, peer.PUNCHED
expect(JOIN, 5, 5, L3, { { JOIN, false, L3, 5, 5 } }, { { 8, true, L3, 5, 5 } })
expect(JOIN, 5, 5, L3, { { JOIN, false, L3, 5, 5 } }, {})
expect(LEAVE, 5, 5, 0, { { LEAVE, false, 0, 5, 5 } }, { { 9, true, 0, 5, 5 } })
expect(JOIN, 3, 3, 0, { { JOIN, true, 0, 3, 3 } }, {})
expect(JOIN, 1, 9, 0, { { JOIN, false, 0, 1, 9 }, { JOIN, true, PUNCHED, 1, 2, 4, 4, 6, 9 } },
  { { 8, true, PUNCHED, 1, 2, 4, 9 } })
expect(LEAVE, 1, 9, 0, { { LEAVE, false, 0, 1, 9 }, { LEAVE, true, PUNCHED, 1, 2, 4, 4, 6, 9 } },
  { { 9, true, PUNCHED, 1, 2, 4, 9 } })
expect(JOIN, 20, 29, 0, { { JOIN, true, 0, 20, 29 } }, { { 8, true, 0, 20, 29 } })
