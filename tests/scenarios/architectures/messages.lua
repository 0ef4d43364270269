-- Faults and expectations find a Lua protocol's control messages by the names that it gives them.
local sim = require "atmcast"
local p = sim.params { listed = sim.sweep { true, false } }
local switch = sim.switch "s"

local heard = {}
local server = sim.host("server", switch):add("lua", {
  classify = function(octets) return octets:match("^%u+") end,
  messages = p.listed and { "JOIN", "LATE", "TWICE", "BENT", "RELEASE" } or nil,
  on_frame = function(_, octets) heard[#heard + 1] = octets end,
})
local client = sim.host("client", switch):add("lua")
local control, data = client:call(server, { role = "control" }), client:call(server)
sim.run_for(1)

-- MARS has a JOIN too, and signalling a RELEASE.
sim.fault.drop { message = "JOIN", nth = 2 }
sim.fault.drop { message = "RELEASE" }
sim.fault.delay { message = "LATE", by = 0.5 }
sim.fault.duplicate { message = "TWICE" }
sim.fault.corrupt { message = "BENT", octet = 6, mask = 1 }
for _, message in ipairs { "LATE", "JOIN 1", "JOIN 2", "RELEASE", "TWICE", "BENT 0", "nameless" } do
  control:send(message)
end
sim.run_for(1)
data:send("JOIN 3")
sim.run_for(1)

sim.expect_equal(table.concat(heard, ","), "JOIN 1,TWICE,TWICE,BENT 1,nameless,LATE,JOIN 3")
sim.expect_equal(sim.metric "control_messages", 7, "a frame on a data VC is no message")
sim.expect_count({ type = "JOIN", from = client }, 2)
sim.expect_count({ type = "JOIN", lost = true }, 1)
sim.expect_count({ type = "CONTROL", protocol = "Lua" }, 1)
sim.expect_sequence { "LATE", "JOIN", "BENT" }
sim.expect_equal(control.role .. " " .. data.role, "control data")
if p.listed then
  sim.expect_error(function() sim.expect_never "TWISE" end, "did you mean 'TWICE'?")
  sim.expect_error(function() control:send "LATER" end,
    "server/lua: the result of 'classify': unknown message 'LATER'; did you mean 'LATE'?")
else
  sim.expect_error(function() control:send(("A"):rep(64)) end, "1 to 63 printable ASCII")
end
