-- RFC 2121 §2 and §6: each interface needs just as many VCs as the formula says, and no fewer.
local sim = require "atmcast"

local p = sim.params {
  case = sim.sweep { "mesh member", "mesh mars", "mcs member", "mcs mcs", "mcs mars" },
  short = sim.sweep { 0, 1 },
}
local N, M = 5, 3
local arch, tight = p.case:match "(%a+) (%a+)"
local formula = {
  ["mesh member"] = M * N + 2,
  ["mesh mars"] = N + 2 - 1, -- without an MCS, there is no ServerControlVC
  ["mcs member"] = 2 * M + 2,
  ["mcs mcs"] = N + 3,
  ["mcs mars"] = N + M + 2,
}

local switch = sim.switch "s"
local function host(kind, number)
  return sim.host(kind .. number, switch,
    { max_vcs = kind == tight and formula[p.case] - p.short or nil })
end

local mars = host("mars", 1):add "mars_server"
for g = 1, arch == "mcs" and M or 0 do
  host("mcs", g):add("mcs", { mars = mars, groups = "224.1.1." .. g })
end
sim.run_for(1)
local members = {}
for i = 1, N do
  members[i] = host("member", i)
  members[i]:add("mars_client", { mars = mars })
  for g = 1, M do
    members[i]:join("224.1.1." .. g)
  end
end
sim.run_for(3)
for i = 1, N do
  for g = 1, M do
    members[i]:send("224.1.1." .. g, { bytes = 100 })
  end
end
sim.run_for(3)
sim.expect_equal(sim.metric "delivered" == M * N * (N - 1), p.short == 0, "all arrives if it fits")
