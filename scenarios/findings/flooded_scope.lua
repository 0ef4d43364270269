-- HMS §4.3: every user in a group's scope gets its packets, so one group can starve another.
local sim = require "atmcast"

local p = sim.params { repair = sim.sweep({ false, true }, "whether servers prune") }
local video, voice = "224.1.1.1", "224.2.2.2"

local switch = sim.switch("s", { queue = 256 })
local sender, viewer = sim.host("sender", switch), sim.host("viewer", switch)
local radio = sim.host("radio", switch, { rate = "256kbps" })
sim.deploy("hms", { hosts = { sender, viewer, radio }, levels = 1,
  options = { hms_server = { prune = p.repair } } })
viewer:join(video)
radio:join(voice)
sim.run_for(3)

sender:send(video, { bytes = 1500, interval = "10ms", arrivals = "poisson" })
sender:send(voice, { bytes = 200, interval = "50ms", count = 100 })
sim.run_for(7)

sim.record("voice_packets", radio:received(voice))
sim.expect_equal(radio:received(voice) == 100, p.repair, "the slow host hears its own group")
