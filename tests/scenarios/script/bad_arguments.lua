-- Every wrong call names the function, the argument or option, and what would be right.
local sim = require "atmcast"
local a, b = sim.switch("a"), sim.switch("b")
local host = sim.host("h1", a)
local peer = host:add("lua")
local looped = {}
looped.rate = looped

local cases = {
  ["sim.link: unknown option 'dealy'; did you mean 'delay'?"] = { sim.link, a, b, { dealy = 1 } },
  ["sim.link: option 'rate': expected a rate"] = { sim.link, a, b, { rate = 0 } },
  ["option 'delay': a time cannot be negative"] = { sim.link, a, b, { delay = -1 } },
  ["argument 'b': expected a switch, got a host"] = { sim.link, a, host },
  ["argument 'b': expected a switch, got nil"] = { sim.link, a },
  ["expected a table of options, got 'fast'"] = { sim.link, a, b, "fast" },
  ["but 5 has no name"] = { sim.link, a, b, { 5 } },
  ["a table holds itself"] = { sim.link, a, b, looped },
  ["keys must be names, or count from 1"] = { sim.link, a, b, { [a] = 1 } },
  ["'hosts': item 2 of a list is nil"] = { sim.deploy, "mesh", { hosts = { host, [3] = host } } },
  ["unknown architecture 'mseh'; did you mean 'mesh'?"] = { sim.deploy, "mseh", {} },
  ["too many arguments; write sim.switch(name, options)"] = { sim.switch, "c", {}, 3 },
  ["argument 'name': expected a string, got 7"] = { sim.switch, 7 },
  ["expected text with no NUL"] = { sim.switch, "a\0b" },
  ["expected text in UTF-8"] = { sim.switch, "\xff" },
  ["there is a switch named 'a' already"] = { sim.host, "a", b },
  ["unknown node 'h2'; did you mean 'h1'?"] = { sim.node, "h2" },
  ["host:join: call it with a colon"] = { host.join, "224.1.1.1" },
  ["sim.now: call it with a dot, as in sim.now()"] = { sim.now, sim },
  ["host:join: argument 'group':"] = { host.join, host, "10.0.0.1" },
  ["unknown model 'lau'; did you mean 'lua'?"] = { host.add, host, "lau" },
  ["option 'on_call': expected a function, got 1"] = { host.add, host, "lua", { on_call = 1 } },
  ["agent:call: option 'address'"] = { peer.call, peer, "too short" },
  ["a time must be a number, got NaN"] = { sim.run_for, 0 / 0 },
  ["argument 'callback': expected a function, got nil"] = { sim.at, 1 },
  ["argument 'interval': expected a time above 0"] = { sim.every, 0, print },
  ["did you mean 'vc_links'?"] = { sim.metric, "vc_link" },
  ["argument 'value': expected a number, got 'many'"] = { sim.record, "mine", "many" },
  ["argument 'condition': expected true or false"] = { sim.expect, "the message alone" },
  ["option 'n' is missing"] = { sim.topology.ring, {} },
  ["more than 1000000 switches"] = { sim.topology.tree, { fanout = 10, depth = 400 } },
  ["option 'by': unknown parameter 'arch'"] = { sim.plot, { name = "p", y = "sent", by = "arch" } },
  ["did you mean 'MARS_JOIN'?"] = { sim.expect_never, "MARS_JION" },
  ["sim.record_messages { signalling = true }"] = { sim.messages, "SETUP" },

  ["unknown function 'swich'; did you mean 'switch'?"] = { function() sim.swich("c") end },
  ["unknown function 'cutt'; did you mean 'cut'?"] = { function() sim.fault.cutt() end },
  ["unknown host method or field 'jion'; did you mean 'join'?"] = { function() host:jion() end },
  ["field 'cal'; did you mean 'call'?"] = { function() peer:cal() end },
  ["the fields of this host cannot be set"] = { function() host.name = "h9" end },
  ["a switch is not a list"] = { function() return a[1] end },
}
for text, case in pairs(cases) do
  sim.expect_error(function() case[1](table.unpack(case, 2)) end, text)
end
sim.expect_equal(sim.links(), { host.link }, "no refused call has made a link")
