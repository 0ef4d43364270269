-- RFC 2205 §2.7, §2.8, §3.1: POLICY_DATA is kept and passed on, and INTEGRITY is for one hop.
local sim = require "atmcast"
local mlis, peer, rsvp = require "_mlis", require "_peer", require "_rsvp"
local shown = {}
local net = mlis.deploy {
  mis = {
    policy = function(request)
      shown = request.policy_data
      return true
    end,
  },
}
local s = rsvp.neighbour("sender", net)
local a, b = rsvp.neighbour("a", net, true), rsvp.neighbour("b", net, true)
local _, member = rsvp.lan_behind(net)
local function data(text) return peer.object(14, 1, text) end
local function passed(type, host) return rsvp.objects(type, host, 14) end
local integrity = peer.object(4, 1, ("key."):rep(8))

s.say("PATH", { first = integrity, extra = data "path" })
sim.expect_equal({ passed("PATH", a.host), passed("PATH", member) }, { { "path" }, { "path" } })
sim.expect_equal(rsvp.objects("PATH", a.host, 4), {})
s.say("PATH", { extra = integrity })
sim.expect_equal(net.mis:count "malformed", 1, "INTEGRITY must come first")
a.say("PATH_ERR", { source = s.ip, code = 2, extra = data "why?" })
sim.expect_equal(passed("PATH_ERR", s.host), { "why?" })
s.say("PATH", { port = 0, extra = data "mine" })
sim.expect_equal(passed("PATH_ERR", s.host), { "mine" })

a.say("RESV", { s.ip, extra = data "of a" .. data "both" })
sim.expect_equal(shown, { "of a", "both" })
b.say("RESV", { s.ip, extra = data "both" .. data "of b" })
s.establish()
sim.run_for(46)
sim.expect_equal(passed("RESV", s.host), { "of a", "both", "of b" })
sim.expect_equal(passed("PATH", member), { "path" }, "also in refreshes")
s.say("RESV_ERR", { s.ip, code = 2, extra = data "nope" })
sim.expect_equal(passed("RESV_ERR", b.host), { "nope" })

a.say("RESV_TEAR", { s.ip })
b.say("RESV_TEAR", { s.ip, extra = data "gone" })
s.say("PATH_TEAR", { extra = data "gone" })
sim.expect_equal({ passed("RESV_TEAR", s.host), passed("PATH_TEAR", a.host) }, { {}, {} })
