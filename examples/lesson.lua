-- A small network in which to watch a join, a server's crash or a move; see docs/primer.md.
local sim = require "atmcast"

local p = sim.params {
  arch = sim.param("mesh", "mesh, mcs, hms or earth"),
  story = sim.param("join", "what happens at 20 s: join, failover or move"),
  dead_factor = sim.param(3, "missed HELLOs after which an MCS is taken for dead"),
}
local group = "224.1.1.1"

local west, middle, east = sim.switch "west", sim.switch "middle", sim.switch "east"
sim.link(west, middle, { delay = "1ms" })
sim.link(middle, east, { delay = "1ms" })
local sender, near = sim.host("sender", west), sim.host("near", west)
local far, newcomer = sim.host("far", east), sim.host("newcomer", east)

local roles = { mesh = "mars", mcs = "mcs", hms = "hms", earth = "mis" }
local standbys = {
  mesh = { mars = 2 }, mcs = { mcs = 3 }, hms = { standby = 1 }, earth = { mis = 2 },
}
local options = p.story == "failover" and standbys[p.arch] or {}
options.hosts, options.groups = { sender, near, far, newcomer }, { group }
options.options = p.arch == "mcs" and { mcs = { dead_factor = p.dead_factor } } or nil
local servers = sim.deploy(p.arch, options)

sim.run_until(10)
near:join(group)
sim.run_until(11)
far:join(group)
sim.run_until(15)
sender:send(group, { bytes = 200, interval = "20ms" })
sim.run_until(20)

local stories = {}
function stories.join()
  newcomer:join(group)
  return newcomer
end
function stories.failover() -- a hang leaves its VCs up, so that only timers find out
  sim.run_for(0.5)
  sim.fault.hang(servers[roles[p.arch]][1])
  return far
end
function stories.move()
  far:move(middle, { gap = "100ms" })
  return far
end
local watched = assert(stories[p.story], "story must be join, failover or move")()

-- A mesh's clients take minutes to miss their MARS.
local ends = { join = 24, move = 39, failover = p.arch == "mesh" and 329 or 59 }
sim.run_until(ends[p.story])
local before = watched:received(group)
sim.run_for(1)
sim.expect(watched:received(group) > before, watched.name .. " hears the group in the end")
