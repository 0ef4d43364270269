-- Two MLISs and three LANs:  lan1 - r1 - east - r2 - west - r3 - lan2, and lan1 - r4 - lan3 - r5 - west
local sim = require "atmcast"

local loop, switches, lans = {}, sim.topology.ring { n = 4 }, {}
local function host(name, at)
  loop[name] = sim.host(name, at)
  return loop[name]
end

for i = 1, 5 do
  host("r" .. i, switches[i % 4 + 1])
end
local east = { host("east1", switches[1]), host("east2", switches[3]), loop.r1, loop.r2 }
sim.deploy("earth", { hosts = east })
local west = { host("west1", switches[2]), host("west2", switches[4]), loop.r2, loop.r3, loop.r5 }
sim.deploy("earth", { hosts = west })
for i = 1, 3 do
  lans[i] = sim.lan("lan" .. i)
  host("h" .. i, lans[i])
end
for i, attached in ipairs { { lans[1] }, false, { lans[2] }, { lans[1], lans[3] }, { lans[3] } } do
  sim.deploy("mrouter", { hosts = loop["r" .. i], lans = attached or nil })
end
return loop
