-- A sender follows a file: its times from the call, and its sizes cut to the MTU.
local sim = require "atmcast"
local probe = require "_probe"
local group = "224.1.1.1"

local function play(name, options, to)
  local host, packets = probe(name)
  host:send(to or group, options)
  return function()
    local shown = {}
    for i, packet in ipairs(packets) do
      shown[i] = ("%g:%d"):format(packet.time - 10, packet.bytes)
    end
    return table.concat(shown, " ")
  end, host
end

sim.run_until(10)
local plain = play("plain", { trace = "packets.csv" })
local ipv6 = play("ipv6", { trace = "packets.csv" }, "ff0e::1")
local video = play("video", { trace = "video.txt" })
local small = play("small", { trace = "video.txt", mtu = 5000, count = 4 })
local looped = play("looped", { trace = "packets.csv", loop = true, count = 7 })
local crashed, host = play("crashed", { trace = "packets.csv" })
sim.at(10.6, function() sim.fault.crash(host, { duration = 0.5 }) end)
sim.run_for(10)

sim.expect_equal(plain(), "0.5:1500 0.75:40 1.25:9180 2:9150 2:40")
sim.expect_equal(ipv6(), "0.5:1500 0.75:60 1.25:9180 2:9130 2:60")
sim.expect_equal(
  video(),
  "0:9180 0:4419 0.04:900 0.08:750 0.12:4100 0.16:820 0.2:640 0.24:9180 0.24:9180 0.24:1640"
)
sim.expect_equal(small(), "0:5000 0:5000 0:3599 0.04:900")
sim.expect_equal(looped(), plain() .. " 2.5:1500 2.75:40", "a round lasts 1.5 s and a mean step")
sim.expect_equal(crashed(), "0.5:1500 1.25:9180 2:9150 2:40", "a crash shifts nothing")

local function refused(options, text)
  sim.expect_error(function() host:send(group, options) end, text)
end
refused({ trace = "packets.csv", interval = 1 }, "option 'interval' does not go with 'trace'")
refused({ loop = true }, "option 'loop' needs a 'trace'")
refused({ trace = 3 }, "option 'trace': expected the path of a file, got 3")
refused({ trace = "absent.csv" }, "absent.csv: cannot read")
