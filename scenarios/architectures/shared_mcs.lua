-- An architecture for --with: several multicast servers (MCSs) that share each group's senders.
--
--   atmcast run compare --with architectures/shared_mcs --set arch=mcs,shared_mcs
--
-- RFC 2149 lets one MCS serve a group while the others stand by. Here all of them work. Each keeps
-- a multipoint VC to the members of each group, and each sender uses one of them. A server thus
-- carries only its share of the traffic, and when it fails, its senders move to another whose VCs
-- are up already. The price is a tree for each server, and so more VCs at members and switches.
--
-- Servers never talk to each other. Each client has a control VC to each of them, for two messages:
--
--   REPORT GROUP…   from the client: all the groups that it belongs to
--   LISTED GROUP…   the answer: all the groups that the server has it in
--
-- A client reports until the two agree, and now and then afterwards. Since each message holds the
-- whole state, the next one mends whatever a lost, late, doubled or damaged one has done.
local sim = require "atmcast"

local TICK_S = 1 -- between tries, and between a sender's reports to the server that it uses
local REFRESH_TICKS = 30 -- between all other reports
local DEAD_AFTER = 3 -- unanswered reports
local MOST_WAITING = 64 -- packets, while a sender's data VC is being set up

-- A data frame starts with its sender's number, so that the sender can discard the copy that comes
-- back to it, and with its group.
local DATA_HEADER = ">I4 s1"

---@param message string
---@return string? type
local function classify(message)
  local word = message:match("^%u+")
  return (word == "REPORT" or word == "LISTED") and word or nil
end

---@param type "REPORT"|"LISTED"
---@param groups table<string, true>
---@return string
local function encode(type, groups)
  local words = { type }
  for group in pairs(groups) do -- in a scenario, pairs goes in the order of the keys
    words[#words + 1] = group
  end
  return table.concat(words, " ")
end

---@param message string
---@return table<string, true> groups
local function decode(message)
  local groups = {}
  for group in message:gmatch(" (%S+)") do
    groups[group] = true
  end
  return groups
end

---A server's state for one group.
---@class shared_mcs.Tree
---@field members table<string, true> by address
---@field vc? atmcast.Vc

---@param host atmcast.Host
---@return atmcast.Agent
local function add_server(host)
  local self ---@type atmcast.Agent
  local trees ---@type table<string, shared_mcs.Tree> by group
  local clients ---@type table<string, { vc: atmcast.Vc, groups: table<string, true> }> by address

  local function connect(tree, address)
    if tree.vc and tree.vc.state ~= "gone" then
      tree.vc:add(address) -- does nothing if it is a leaf already
    else
      tree.vc = self:multicast(address)
    end
  end

  local function reconnect_lost_leaves()
    for _, tree in pairs(trees) do
      for address in pairs(tree.members) do
        connect(tree, address)
      end
    end
  end

  local function add_member(group, address)
    trees[group] = trees[group] or { members = {} }
    trees[group].members[address] = true
    connect(trees[group], address)
  end

  local function remove_member(group, address)
    local tree = trees[group]
    tree.members[address] = nil
    tree.vc:drop(address)
    if not next(tree.members) then trees[group] = nil end
  end

  local function set_groups(vc, groups)
    local before = clients[vc.peer] and clients[vc.peer].groups or {}
    clients[vc.peer] = { vc = vc, groups = groups }
    for group in pairs(before) do
      if not groups[group] then remove_member(group, vc.peer) end
    end
    for group in pairs(groups) do
      if not before[group] then add_member(group, vc.peer) end
    end
  end

  local function answer(vc, message)
    if classify(message) ~= "REPORT" then return self:note("malformed") end
    local groups = decode(message)
    set_groups(vc, groups)
    vc:send(encode("LISTED", groups))
  end

  local function forward(frame)
    local _, group = DATA_HEADER:unpack(frame)
    if not trees[group] then
      self:note("no_members")
    elseif not trees[group].vc:send(frame) then
      self:note("no_tree")
    end
  end

  return host:add("lua", {
    server = true,
    classify = classify,
    messages = { "REPORT", "LISTED" },
    notes = {
      malformed = { "drop", "a control message was no REPORT" },
      no_members = { "drop", "a packet came for a group without members" },
      no_tree = { "drop", "a packet came while its group's VC was not up" },
    },
    describe = function() return { trees = trees } end,
    on_start = function(agent)
      self, trees, clients = agent, {}, {}
      sim.every(5 * TICK_S, reconnect_lost_leaves)
    end,
    on_frame = function(vc, octets)
      if vc.role == "control" then answer(vc, octets) else forward(octets) end
    end,
    on_release = function(vc)
      if clients[vc.peer] and clients[vc.peer].vc == vc then set_groups(vc, {}) end
    end,
  })
end

---A client's state for one server.
---@class shared_mcs.Session
---@field address string
---@field vc? atmcast.Vc for control messages
---@field listed? string the server's last answer
---@field unanswered integer reports since then
---@field dead? boolean

---@param host atmcast.Host
---@param number integer its own among the clients
---@param servers string[] their addresses
---@param start number
local function add_client(host, number, servers, start)
  local self ---@type atmcast.Agent
  local groups ---@type table<string, true>
  local sessions ---@type shared_mcs.Session[]
  local chosen ---@type shared_mcs.Session the server that it sends through
  local uplink ---@type atmcast.Vc? the data VC to that server
  local waiting ---@type string[] frames, until the uplink is up
  local ticks ---@type integer

  local function session_of(vc)
    for _, session in ipairs(sessions) do
      if session.vc == vc then return session end
    end
  end

  -- It stays with a server for as long as that lives. The senders of a dead one spread over the
  -- rest, as clients with the same first choice differ in the quotient.
  local function choose_again()
    local living = {}
    for _, session in ipairs(sessions) do
      if not session.dead then living[#living + 1] = session end
    end
    if not chosen.dead or #living == 0 then return end
    chosen = living[(number - 1) // #servers % #living + 1]
    if uplink then
      self:note("changed_server")
      uplink:release()
      uplink = self:call(chosen.address)
    end
  end

  local function give_up(session)
    if session == chosen and uplink and not session.dead then self:note("server_lost") end
    session.dead, session.listed = true, nil
    choose_again()
  end

  local function report(session)
    if session.vc:send(encode("REPORT", groups)) then
      session.unanswered = session.unanswered + 1
    end
  end

  local function is_report_due(session)
    return session.unanswered > 0 or session.listed ~= encode("LISTED", groups)
      or (session == chosen and uplink) or ticks % REFRESH_TICKS == 0
  end

  local function tick()
    ticks = ticks + 1
    for _, session in ipairs(sessions) do
      if session.unanswered >= DEAD_AFTER then give_up(session) end
      if not session.vc or session.vc.state == "gone" then
        session.vc = self:call(session.address, { role = "control" })
      elseif is_report_due(session) then
        report(session)
      end
    end
    if uplink and uplink.state == "gone" then uplink = self:call(chosen.address) end
  end

  local function set_membership(group, last, is_member)
    assert(last == group, "shared_mcs has no joins for blocks of groups")
    groups[group] = is_member or nil
    for _, session in ipairs(sessions) do
      session.vc:send(encode("REPORT", groups))
    end
  end

  local function send(group, packet)
    local frame = DATA_HEADER:pack(number, group) .. packet
    uplink = uplink or self:call(chosen.address)
    if uplink:send(frame) then return end
    if #waiting == MOST_WAITING then return self:note("queue_full") end
    waiting[#waiting + 1] = frame
  end

  local function receive(frame)
    local sender, _, packet_at = DATA_HEADER:unpack(frame)
    if sender ~= number then self:deliver(frame:sub(packet_at)) end
  end

  local function hear(session, message)
    session.listed, session.unanswered, session.dead = message, 0, false
    choose_again()
  end

  local function on_gone(vc)
    if vc.role == "control" then give_up(session_of(vc)) end
  end

  host:add("lua", {
    start = start,
    classify = classify,
    messages = { "REPORT", "LISTED" },
    notes = {
      server_lost = "detection",
      changed_server = "takeover",
      queue_full = { "drop", "too many packets waited for the VC to a server" },
    },
    settling_time = (2 * REFRESH_TICKS + DEAD_AFTER) * TICK_S,
    describe = function() return { groups = groups, sessions = sessions, waiting = #waiting } end,
    on_start = function(agent)
      self, groups, sessions, uplink, waiting, ticks = agent, {}, {}, nil, {}, 0
      for i, address in ipairs(servers) do
        sessions[i] = { address = address, unanswered = 0 }
      end
      chosen = sessions[(number - 1) % #servers + 1]
      tick()
      sim.every(TICK_S, tick)
    end,
    on_join = function(group, last) set_membership(group, last, true) end,
    on_leave = function(group, last) set_membership(group, last, false) end,
    on_send = send,
    on_ack = function(vc)
      if vc.role == "control" then return report(session_of(vc)) end
      for _, frame in ipairs(waiting) do
        vc:send(frame)
      end
      waiting = {}
    end,
    on_frame = function(vc, octets)
      if vc.role == "control" then hear(session_of(vc), octets) else receive(octets) end
    end,
    on_fail = on_gone,
    on_release = on_gone,
  })
end

---@param options atmcast.DeployOptions
---@param centre atmcast.Switch
local function deploy(options, centre)
  local count = math.tointeger(options.servers or 3)
  assert(count and count >= 1, "option 'servers' must be a whole number, at least 1")

  local hosts, addresses = {}, {}
  local place = options.places and options.places.mcs or centre
  for i = 1, count do
    local switch = type(place) == "table" and (place[i] or centre) or place
    hosts[i] = sim.host("shared" .. i, switch --[[@as atmcast.Switch]], options.server)
    addresses[i] = add_server(hosts[i]).address
  end
  local starts = sim.random("shared_mcs")
  for number, host in ipairs(options.hosts) do
    add_client(host, number, addresses, sim.now() + starts:uniform(0, options.spread))
  end
  return { mcs = hosts }
end

sim.architecture("shared_mcs", deploy, {
  help = "several multicast servers that all work, each for a share of the senders",
  options = { servers = "how many there are; by default 3" },
})
