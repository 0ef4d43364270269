-- RFC 2209: how a RESV, a PATH and a ResvErr change reservation state.
local sim = require "atmcast"
local mlis, peer, rsvp = require "_mlis", require "_peer", require "_rsvp"
local p = sim.params {
  rule = sim.sweep {
    "least upper bound", "confirmation kept", "unknown sender", "new sender", "new scope",
    "error has its flow", "smaller failure", "merged fault", "blockade", "router keeps state",
    "off route",
  },
}
local net = mlis.deploy { mis = { rsvp_blockade = p.rule == "blockade" and 2 or nil } }
local s = rsvp.neighbour("sender", net)
local a, b = rsvp.neighbour("a", net, true), rsvp.neighbour("b", net, true)
s.say "PATH"

local function reserve(client, m)
  m[1] = s.ip
  client.say("RESV", m)
  s.establish()
end
local function forwarded_rate() return rsvp.latest("RESV", s.host).fields.rate / 8 end
local function confirm()
  local resv = rsvp.latest("RESV", s.host)
  local objects = peer.object(1, 1, rsvp.objects("RESV", s.host, 1)[1])
    .. peer.object(6, 1, peer.ip(s.ip) .. "\0\0\0\0") .. resv.octets:match "\0\8\15\1.*"
  s.send(peer.rsvp(s.host, resv.fields.confirm, 7, objects))
end
local function reserved_from()
  local senders = {}
  for i, qos in ipairs(net.mis:table(mlis.group).qos) do
    senders[i] = qos.source
  end
  return senders
end

local rules = {}

-- A request that is stricter in any term goes upstream at once. RFC 2381 §3.3: we take no slack.
rules["least upper bound"] = function()
  reserve(a, { slack = 900, confirm = true })
  confirm()
  for _, term in ipairs { { "slack", 100 }, { "bucket", 6000 }, { "least", 64 } } do
    local stricter = { slack = 900, [term[1]] = term[2] }
    reserve(b, stricter)
    local sent = rsvp.objects("RESV", s.host, 9)[1]
    sim.expect_equal(peer.object(9, 2, sent), rsvp.flowspec(stricter), term[1])
    b.say("RESV_TEAR", { s.ip })
    reserve(a, { slack = 900, confirm = true })
    confirm()
  end
end

rules["confirmation kept"] = function()
  a.say("RESV", { s.ip, confirm = true })
  reserve(a, {})
  sim.expect_equal(rsvp.latest("RESV", s.host).fields.confirm, a.ip)
end

rules["unknown sender"] = function()
  sim.expect_equal(a.say("RESV", { "10.9.9.9", s.ip, style = "SE" }), nil)
  sim.expect_equal(reserved_from(), { s.ip })
  sim.expect_equal(b.say("RESV", { "10.9.9.9", style = "SE" }), { 4, 0 })
  sim.expect_equal(b.say("RESV", { style = "WF", scope = { "10.9.9.9" } }), { 4, 0 })
end

rules["new sender"] = function()
  a.say("RESV", { style = "WF" })
  b.say("RESV", { style = "WF", scope = { s.ip } })
  sim.run_for(90)
  s.say "PATH"
  s.say("PATH", { source = "10.9.9.9" })
  sim.expect_equal(reserved_from(), { s.ip, s.ip, "10.9.9.9" })
  sim.run_for(68) -- the RESV's 157.5 s are over
  sim.expect_equal(reserved_from(), {})
end

rules["new scope"] = function()
  s.say("PATH", { source = "10.9.9.9" })
  a.say("RESV", { style = "WF" })
  sim.expect_equal(reserved_from(), { s.ip, "10.9.9.9" })
  a.say("RESV", { style = "WF", scope = { s.ip } })
  sim.expect_equal(reserved_from(), { s.ip })
end

rules["error has its flow"] = function()
  a.say("RESV", { s.ip, extra = peer.object(100, 1, "") })
  local fields = rsvp.latest("RESV_ERR", a.host).fields
  sim.expect_equal({ fields.code, fields.senders, fields.rate }, { 13, { s.ip }, 20e3 })
end

rules["smaller failure"] = function()
  reserve(a, { rate = 7500 })
  reserve(b, { rate = 2500 })
  s.say("RESV_ERR", { s.ip, rate = 5000, code = 1, in_place = true })
  sim.expect_count({ "RESV_ERR", to = a.host }, 1)
  sim.expect_count({ "RESV_ERR", to = b.host }, 0)
  sim.expect_equal(forwarded_rate(), 2500)
end

rules["merged fault"] = function()
  reserve(a, { rate = 2500 })
  s.say("RESV_ERR", { s.ip, rate = 5000, code = 3 })
  sim.expect_count({ "RESV_ERR", to = a.host, fields = { code = 3 } }, 1)
end

-- RFC 2205 §3.5: it is a flowspec that is blockaded, whoever asks for it, for Kb * R.
rules["blockade"] = function()
  reserve(a, { rate = 2500 })
  reserve(b, { rate = 5000 })
  s.say("RESV_ERR", { s.ip, rate = 5000, code = 1, in_place = true })
  reserve(b, { rate = 7500 })
  sim.expect_count({ "RESV_ERR", to = b.host, fields = { code = 1, rate = 60e3 } }, 1)
  sim.run_for(59)
  sim.expect_count({ "RESV", to = s.host, fields = { rate = 60e3 } }, 0)
  for _, client in ipairs { a, b } do
    client.send { op = 4, ranges = peer.range(mlis.group) }
  end
  sim.run_for(47)
  sim.expect_equal(forwarded_rate(), 7500)
end

rules["router keeps state"] = function()
  local router, member = rsvp.lan_behind(net)
  member:reserve(mlis.group, { sender = s.host })
  sim.run_for(0.1)
  s.establish()
  s.say("RESV_ERR", { s.ip, rate = 7500, code = 4 })
  sim.expect_count({ "RESV_ERR", to = member, fields = { code = 4 } }, 1)
  sim.expect_equal(#router:agent("rsvp"):paths()[1].reservations, 1)
end

-- RFC 2205 §2.3: it left without a ResvTear.
rules["off route"] = function()
  reserve(a, { rate = 7500 })
  reserve(b, { rate = 2500 })
  a.send { op = 5, ranges = peer.range(mlis.group) }
  sim.run_for(46)
  sim.expect_equal(forwarded_rate(), 2500)
  a.send { op = 4, ranges = peer.range(mlis.group) }
  sim.expect_equal(forwarded_rate(), 7500)
end

rules[p.rule]()
