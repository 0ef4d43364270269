-- For `atmcast test --with`, in scripts/mutate: each run ends by showing its fingerprint.
local sim = require "atmcast"

sim.invariant("shows_fingerprint", function()
  warn("fingerprint " .. sim.fingerprint())
end, { every = "1000h" })
