-- RFC 2443 §5.3: each server punches its own holes, and a duplicate join does not go to the group.
local sim = require "atmcast"
local group = require "_group"
local peer = require "../mars/_peer"

local net = group.deploy("mcs", 2, 1, { groups = { "224.1.1.5" } })
local near, far = table.unpack(net.marses)
local router = peer.member("r", net.switches[1], near)

local function expect_groups(expected)
  for _, mars in ipairs(net.marses) do
    local joined = {}
    for n = 1, 9 do
      joined[#joined + 1] = group.listed(mars, "224.1.1." .. n) == "r" and n or nil
    end
    sim.expect_equal(table.concat(joined), expected, mars.name)
  end
end

local function heard_afar(message, op, min, max)
  local since, blocks = sim.now(), {}
  router:update(op, min, max)
  for _, m in ipairs(sim.messages { message, to = net.hosts[2], since = since }) do
    for _, pair in ipairs(m.fields.pairs) do
      blocks[#blocks + 1] = pair.min:sub(-1) .. "-" .. pair.max:sub(-1)
    end
  end
  return table.concat(blocks, " "), #group.records(near, far, since)
end

sim.expect_equal(heard_afar("MARS_JOIN", peer.JOIN, 2), "2-2")
sim.expect_equal(heard_afar("MARS_JOIN", peer.JOIN, 1, 8), "1-1 3-4 6-8")
expect_groups "12345678"
sim.expect_equal({ heard_afar("MARS_JOIN", peer.JOIN, 3, 6) }, { "", 0 })
sim.expect_equal({ heard_afar("MARS_LEAVE", peer.LEAVE, 9) }, { "", 0 })

-- A leave from the middle of a block leaves the rest, even if that is one group.
sim.expect_equal(heard_afar("MARS_LEAVE", peer.LEAVE, 2, 6), "3-4 6-6")
expect_groups "1278"
sim.expect_equal(heard_afar("MARS_LEAVE", peer.LEAVE, 1, 9), "1-1 7-8")
expect_groups "2"

net.hosts[1]:join "ff05::2"
sim.run_for(1)
group.expect_listed(net.marses, "h1", "shares its IPv6 cluster too", "ff05::2")
