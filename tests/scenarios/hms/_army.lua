-- The network of Fig. 5-1 under one more level. Every server and user finds its parent by itself.
--
--   switch   hq ──┬── g ──┬── a ── a2      server  top ──┬── G ──┬── m1   users  source, r1
--                 │       └── b                          │       └── m2          r2
--                 └── h ───── c                          └── H ───── m3          r3
local sim = require "atmcast"

local army = {
  wide = "224.1.1.1", -- served by top, so that everyone is in scope
  narrow = "224.2.2.2", -- served by G, so that r3 is not
  narrow_scope = { highest = 2, lowest = 1, extent = 1 },

  -- The default timers.
  request_interval = 1,
  dead_time = 6,
  recovery_period = 10,
  election_time = 0.5,
}

local function merged(...)
  local result = {}
  for _, each in ipairs { ... } do
    for name, value in pairs(each) do
      result[name] = value
    end
  end
  return result
end

local Net = {}
Net.__index = Net

function Net:add_server(name, at, options)
  local host = sim.host(name, self[at])
  self[name] = host:add("hms_server", merged(options, self.options.server or {}))
  table.insert(self.servers, self[name])
end

function Net:add_unit(name, at, options)
  local standby = self.options.standby
  self:add_server(name, at, merged(options, { priority = standby and 2 or 0 }))
  if standby then
    self:add_server(name .. "_standby", at, merged(options, { priority = 1 }))
  end
end

function Net:add_user(name, at, options)
  self[name] = sim.host(name, self[at])
  self[name]:add("hms_user", merged(self.options.user or {}, options or {}))
  table.insert(self.users, self[name])
  return self[name]
end

-- Servers are agents and users are hosts. `options` may have server, user, standby and G.
function army.build(options)
  local net = setmetatable({ options = options or {}, servers = {}, users = {} }, Net)
  net.hq = sim.switch("hq")
  for _, pair in ipairs { "g hq", "h hq", "a g", "b g", "c h", "a2 a" } do
    local name, parent = pair:match "(%S+) (%S+)"
    net[name] = sim.switch(name)
    sim.link(net[name], net[parent], { delay = "1ms" })
  end
  net:add_unit("top", "hq", { level = 3, unit = 1, groups = army.wide })
  net:add_unit("G", "g", merged({ level = 2, unit = 1, groups = army.narrow }, net.options.G or {}))
  net:add_unit("H", "h", { level = 2, unit = 2 })
  for unit, at in ipairs { "a", "b", "c" } do
    net:add_unit("m" .. unit, at, { unit = unit })
  end
  sim.run_for(2)
  net:add_user("source", "a")
  net:add_user("r1", "a")
  net:add_user("r2", "b")
  net:add_user("r3", "c")
  net.receivers = { net.r1, net.r2, net.r3 }
  sim.run_for(2)
  return net
end

-- The receivers join, and the source sends ten packets a second.
function Net:start(group)
  self.group = group
  for _, receiver in ipairs(self.receivers) do
    receiver:join(group)
  end
  self.flow = self.source:send(group, { bytes = 100, interval = 0.1 })
  sim.run_for(2.05)
  return self
end

function army.user(host)
  return host:agent("hms_user")
end

-- Over two seconds, these receivers get each packet once, and the others none.
function Net:expect_heard_by(listeners, context)
  local wanted, before, sent = {}, {}, self.flow.sent
  for _, host in ipairs(listeners) do
    wanted[host.name] = true
  end
  for i, host in ipairs(self.receivers) do
    before[i] = host:received(self.group, self.source)
  end
  local duplicates = sim.metric("duplicates")
  sim.run_for(2)
  sim.expect_equal(self.flow.sent - sent, 20, "the source is sending")
  for i, host in ipairs(self.receivers) do
    local got = host:received(self.group, self.source) - before[i]
    local what = (context or "packets") .. " at " .. host.name
    sim.expect_equal(got, wanted[host.name] and 20 or 0, what)
  end
  sim.expect_equal(sim.metric("duplicates"), duplicates, "no duplicates")
end

local function count_vcs(role, kind)
  local vcs, leaves = sim.vcs { role = role, kind = kind, pending = true }, 0
  for _, vc in ipairs(vcs) do
    leaves = leaves + #vc.leaves
  end
  return #vcs, leaves
end

local function statuses(agents)
  local list = {}
  for _, agent in ipairs(agents) do
    if agent.host.link.up then
      table.insert(list, agent:status())
    end
  end
  return list
end

-- The network holds just the VCs and leaves that the children, at their end, say they use.
function Net:expect_no_leftovers(context)
  local paths, standbys, feeds, sources, active, users = 0, 0, 0, 0, {}, {}
  for i, host in ipairs(self.users) do
    users[i] = army.user(host)
  end
  for _, status in ipairs(statuses(users)) do
    paths = paths + (status.registered and 1 or 0)
    feeds, sources = feeds + #status.hearing, sources + #status.sending
  end
  for _, status in ipairs(statuses(self.servers)) do
    local unit = status.level .. "." .. status.unit
    if status.role == "active" then
      sim.expect(not active[unit], "unit " .. unit .. " has one server")
      active[unit] = true
      paths = paths + (status.registered and 1 or 0)
      for _, session in ipairs(status.sessions) do
        sim.expect(session.active, "no session lingers at " .. unit)
        feeds = feeds + (session.scope.highest > status.level and 1 or 0)
      end
    else
      standbys = standbys + 1
    end
  end
  context = (context or "VCs") .. ": "
  sim.expect_equal(count_vcs("control", "p2p"), paths, context .. "control paths")
  sim.expect_equal(select(2, count_vcs("control", "p2mp")), paths + standbys, context .. "trees")
  sim.expect_equal(count_vcs("data", "p2p"), sources, context .. "calls to sources")
  sim.expect_equal(select(2, count_vcs("data", "p2mp")), feeds, context .. "leaves")
end

function Net:expect_whole(context)
  self:expect_heard_by(self.receivers, context)
  self:expect_no_leftovers(context)
end

-- The procedures' messages since a time, each as "TYPE from>to", in the order of sending.
function army.transcript(since)
  local lines = {}
  for _, message in ipairs(sim.messages { protocol = "HMS", since = since }) do
    if not message.type:find "HELLO" and not message.type:find "ELECT" then
      table.insert(lines, ("%s %s>%s"):format(message.type, message.from.name, message.to.name))
    end
  end
  return lines
end

function army.expect_transcript(since, lines)
  sim.expect_equal(table.concat(army.transcript(since), "\n"), table.concat(lines, "\n"))
end

return army
