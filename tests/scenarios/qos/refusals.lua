-- A traffic descriptor must have what its service needs, and no more.
local sim = require "atmcast"
local agent = sim.host("a", sim.switch("s")):add("lua", {})

for text, traffic in pairs {
  ["option 'service' is missing"] = { pcr = 100 },
  ["'cbr' takes a 'pcr'"] = { service = "cbr" },
  ["'ubr' takes no rates"] = { service = "ubr", pcr = 100 },
  ["'vbr' takes a 'pcr', an 'scr' and an 'mbs'"] = { service = "vbr", pcr = 100, scr = 50 },
  ["'scr' (2359) is above 'pcr' (100)"] = { service = "vbr", pcr = 100, scr = "1Mbps", mbs = 1 },
} do
  sim.expect_error(function() agent:call(agent.address, { traffic = traffic }) end, text)
end
