-- What the small scenarios share: one sender, one standing member and one other host.
local sim = require "atmcast"

---@class small.Cast
---@field arch string
---@field group string
---@field other atmcast.Host
---@field servers table as sim.deploy returns them

---Builds the network, and starts the traffic. All has settled at 30 s.
---@param has_standby boolean whether each server has one
---@return small.Cast
return function(has_standby)
  local p = sim.params {
    arch = sim.sweep({ "mesh", "mcs", "hms", "earth" }, "the architecture"),
    repairs = sim.param(true, "whether the flaws of the specifications are repaired"),
  }
  local group, switch = "224.1.1.1", sim.switch "s"
  local sender, member = sim.host("sender", switch), sim.host("member", switch)
  local other = sim.host("other", switch)
  local count = has_standby and 2 or 1
  local servers = sim.deploy(p.arch, {
    hosts = { sender, member, other },
    groups = { group },
    repairs = p.repairs,
    levels = 1,
    mars = p.arch == "mesh" and count or 1,
    mcs = count,
    mis = count,
    standby = count - 1,
  })

  sim.watch { message_rate = 10 }
  sim.at(1, function() member:join(group) end)
  sim.at(5, function() sender:send(group, { bytes = 40, interval = 2 }) end)
  return { arch = p.arch, group = group, other = other, servers = servers }
end
