-- A protocol in Lua with a flaw, for the explorer's tutorial (docs/explore.md).
--
-- Three clients each put their name on a server's list, and wait for it to say "ok".
local sim = require "atmcast"

local p = sim.params {
  call_again = sim.param(false, "a client that loses its VC calls again, and registers afresh"),
  forget = sim.param(false, "the server keeps a name for each VC, and forgets it with the VC"),
}

local switches = sim.topology.line { n = 2 }
local names

local server = sim.host("server", switches[1]):add("lua", {
  on_start = function() names = {} end,
  on_frame = function(vc, name)
    names[p.forget and vc or #names + 1] = name
    vc:send("ok")
  end,
  on_release = function(vc) names[vc] = nil end,
})

local function add_client(name)
  local self
  local function call() self:call(server.address) end
  local function lost()
    if p.call_again then sim.after(1, call) end
  end
  sim.host(name, switches[2]):add("lua", {
    on_start = function(agent)
      self = agent
      call()
    end,
    on_ack = function(vc) vc:send(name) end,
    on_fail = lost,
    on_release = lost,
  })
end

for _, name in ipairs { "a", "b", "c" } do
  add_client(name)
end

sim.invariant("listed_once", function()
  local list = {}
  for _, name in pairs(names) do
    list[#list + 1] = name
  end
  table.sort(list)
  local found = table.concat(list, " ")
  return found == "a b c", "expected the list 'a b c', found '" .. found .. "'"
end, { kind = "convergence" })

sim.chaos { from = 1, to = 60, kinds = { "crash", "cut" } }
sim.expect_converged()
