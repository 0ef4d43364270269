-- A protocol in Lua with two flaws, for the explorer's tutorial (docs/explore.md).
--
-- Three clients each put their name on a server's list.
local sim = require "atmcast"

local p = sim.params {
  call_again = sim.param(false, "a client that loses its VC calls again, and registers afresh"),
  forget = sim.param(false, "the server keeps a name for each VC, and forgets it with the VC"),
}

local switches = sim.topology.line { n = 2 }
local names

local server = sim.host("server", switches[1]):add("lua", {
  on_start = function() names = {} end,
  on_frame = function(vc, name) names[p.forget and vc or #names + 1] = name end,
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

local function each_name(check)
  return function()
    local times = { a = 0, b = 0, c = 0 }
    for _, name in pairs(names) do
      times[name] = times[name] + 1
    end
    for name, count in pairs(times) do
      if not check(count) then
        return ("expected '%s' once, found it %d times"):format(name, count)
      end
    end
  end
end
sim.invariant("all_listed", each_name(function(n) return n >= 1 end), { kind = "convergence" })
sim.invariant("none_twice", each_name(function(n) return n <= 1 end), { kind = "convergence" })

sim.chaos { from = 1, to = 60, kinds = { "crash", "cut" } }
sim.expect_converged()
