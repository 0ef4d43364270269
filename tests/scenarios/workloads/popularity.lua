-- A workload's groups have Zipf's shares, and members stay and send as asked.
local sim = require "atmcast"
local switch = sim.switch("s")
local hosts, joins = {}, {}
for i = 1, 100 do
  hosts[i] = sim.host("h" .. i, switch)
end
local workload = sim.workload {
  hosts = hosts, groups = 8, popularity = 0.8, stay = 10, senders = "25%", flow = { bytes = 40 },
}
for _, host in ipairs(hosts) do
  host:add("lua", {
    on_join = function(group) joins[group] = (joins[group] or 0) + 1 end,
    on_leave = function() end,
    on_send = function() end,
  })
end
local groups = workload.groups
sim.expect_equal({ #groups, groups[1], groups[8] }, { 8, "224.2.0.1", "224.2.0.8" })

sim.run_until(1)
sim.expect_near(#workload:members(groups[1]), 80, 12, "it begins in the steady state")

local samples, members, senders = 100, {}, 0
for _ = 1, samples do
  sim.run_for(10)
  for rank, group in ipairs(groups) do
    members[rank] = (members[rank] or 0) + #workload:members(group) / samples
  end
  senders = senders + #workload:senders(groups[1]) / samples
end
for rank, group in ipairs(groups) do
  sim.expect_near(members[rank], 80 / rank, "12%")
  sim.expect_near(joins[group], 80 / rank * samples, "12%", "Little's law: a join for each stay")
end
sim.expect_near(senders, 80 / 4, "8%")

workload:freeze()
local frozen = workload:members(groups[1])
sim.run_for(100)
sim.expect_equal(workload:members(groups[1]), frozen)
sim.expect(frozen[1]:has_joined(groups[1]))
workload:stop()
sim.expect_equal(workload:members(groups[1]), {})
sim.expect(not frozen[1]:has_joined(groups[1]))

local steady = sim.workload {
  hosts = hosts, groups = 2, popularity = 1, churn = false, senders = 0,
}
sim.run_for(1)
local second = steady:members("224.3.0.2")
sim.run_for(1000)
sim.expect_equal(#steady:members("224.3.0.1"), 100)
sim.expect_equal(steady:members("224.3.0.2"), second)

local function refused(options, text)
  options.hosts = hosts
  sim.expect_error(function() sim.workload(options) end, text)
end
refused({ groups = 0 }, "option 'groups': expected a whole number from 1 to 65535")
refused({ groups = 20000 }, "100 hosts times 20000 groups is past the limit")
refused({ groups = { "224.1.1.1", "224.1.1.1" } }, "224.1.1.1 is listed twice")
refused({ groups = 1, flow = { intervall = 1 } }, "option 'flow': unknown option 'intervall'")
refused({ groups = 1, start = 1 }, "option 'start': that time has passed")
sim.expect_error(function() steady:members("224.1.1.1") end, "not one of this workload's groups")
