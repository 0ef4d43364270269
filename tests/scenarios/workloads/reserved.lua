-- The Tspec of a bursty or recorded flow holds it: a VC that drops the excess loses nothing.
local sim = require "atmcast"
local switch = sim.switch("s")
local sender, receiver = sim.host("sender", switch), sim.host("receiver", switch)
local bursty, video = "224.1.1.1", "224.1.1.2"
sim.deploy("earth", {
  hosts = { sender, receiver },
  options = { mis = { excess = "discard" } },
})
sim.run_until(5)
for _, group in ipairs { bursty, video } do
  receiver:join(group)
end
sim.run_until(10)
local flows = {
  [bursty] = sender:send(bursty, { arrivals = "on_off", interval = "10ms", on = 1, off = 1 }),
  [video] = sender:send(video, { trace = "video.txt", loop = true }),
}
local reservations = {
  receiver:reserve(bursty, { sender = sender }),
  receiver:reserve(video, { sender = sender }),
}
sim.run_until(20.02)

local paths = receiver:agent("rsvp"):paths()
sim.expect_near(paths[1].tspec.rate, 1500 * 8 / 0.01, 1, "the rate within a burst")
sim.expect_near(paths[2].tspec.rate, 40809 * 8 / 0.28, 1, "all frames in seven steps of 40 ms")
sim.expect_equal({ paths[2].tspec.min_unit, paths[2].tspec.max_size }, { 640, 9180 })

local function missing(group) return flows[group].sent - receiver:received(group) end
for i, group in ipairs { bursty, video } do
  sim.expect_equal(reservations[i].state, "reserved")
  local before = missing(group)
  sim.run_for(14)
  sim.expect_near(missing(group), before, 1, "at most one is on its way")
end
