-- Messages that are cut short, too long or at odds with themselves are counted, and change nothing.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local net = cluster.deploy("mcs", 1)
local me = peer.member("peer", net.switch, net.mars)
local one, two, three = peer.group(1), peer.group(2), peer.group(3)

local function pack(m)
  m.op, m.sha = m.op or peer.JOIN, m.sha or me.address
  m.list = m.list or (m.op == peer.JOIN and { two, two } or {})
  return peer.pack(m)
end

local join = pack {}
local cases = {
  { "malformed", join .. "\0\0\0\0" },
  { "malformed", join .. ("\0"):rep(65535 - #join) },
  { "malformed", pack { tlvs = string.pack(">I2I2", 0x3800, 9200) .. ("\0"):rep(9204) } },
  { "malformed", pack { count = 2 } },
  { "malformed", pack { list = { three, two } } },
  { "malformed", pack { list = { one, two, two, three } } },
  { "malformed", pack { list = { "\224\1", "\224\1" } } },
  { "malformed", pack { list = {}, count = 1 } },
  { "malformed", pack { spa = "\10" } },
  { "malformed", pack { shtl = 0x80 | 20 } },
  { "malformed", pack { sha = "short" } },
  { "malformed", pack { extoff = 24 } },
  { "malformed", pack { extoff = 4000 } },
  { "malformed", pack { op = peer.REQUEST } },
  { "malformed", pack { op = peer.REQUEST, tpa = one, list = { me.address } } },
  { "malformed", pack { op = peer.MULTI, tpa = one, list = { me.address }, seqxy = 0x8000 } },
  { "malformed", pack { op = peer.REDIRECT_MAP, seqxy = 0x8001 } },
  { "no_source", pack { sha = "", ssa = me.address } },
  { "bad_checksum", pack { chksum = 0x1234 } },
  { "unknown_op", pack { op = 0x0104 } },
  { "unknown_op", pack { op = 18 } },
  { "unknown_op", pack { afn = 3 } },
  { "foreign", "\xAA\xAA\x03\0\0\0\8\6" .. join:sub(9) },
}
for length = 1, #join - 1 do
  table.insert(cases, { "malformed", join:sub(1, length) })
end

local function expect_dropped(agent, list)
  for i, case in ipairs(list) do
    local before = agent:count(case[1])
    sim.expect_equal(me:ask(case[2]), {}, "no answer to case " .. i)
    sim.expect_equal(agent:count(case[1]) - before, 1, case[1] .. " in case " .. i)
  end
end

expect_dropped(net.mars, cases)
expect_dropped(net.mars, {
  { "malformed", pack { list = {} } },
  { "malformed", pack { list = { two, two, three, three } } },
  { "malformed", pack { flags = peer.REGISTER } },
  { "unexpected", pack { flags = peer.COPY } },
  { "unexpected", pack { op = peer.SJOIN, list = { two, two } } },
  { "wrong_protocol", pack { pro = 0x809B } },
})
sim.expect_equal(net.mars:map("224.1.1.2").hosts, {})
sim.expect_equal(#me:ask(join), 1, "the message that they were made from is sound")

for _, agent in ipairs { net.clients[1], net.mcses[1] } do
  me:connect(agent)
  expect_dropped(agent, cases)
  sim.expect_equal(agent:status().state, "registered")
end
