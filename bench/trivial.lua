-- As little as a run can do, so that its time is all overhead.
local sim = require "atmcast"

sim.host("h", sim.switch("s"))
sim.run_for(1)
