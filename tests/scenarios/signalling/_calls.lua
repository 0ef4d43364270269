-- Endpoints that keep a log of what signalling tells them, for the tests in this folder.
local sim = require "atmcast"
local calls = {}

sim.record_messages { signalling = true }

local names, logs, incoming = {}, {}, {}

--- An agent on a new host. Its log has a line for each primitive of RFC 2022 §3.4.
function calls.endpoint(name, switch, options)
  local function log(...)
    table.insert(logs[name], table.concat({ ... }, " "))
  end
  local agent = sim.host(name, switch, options):add("lua", {
    on_call = function(vc)
      incoming[name] = vc
      log("call", names[vc.peer])
    end,
    on_ack = function(_, address) log("ack", names[address]) end,
    on_fail = function(_, address, cause) log("fail", names[address] or "nobody", cause) end,
    on_drop = function(_, address, cause) log("drop", names[address], cause) end,
    on_release = function(_, cause) log("release", cause) end,
    on_frame = function(_, octets) log("frame", octets) end,
  })
  names[agent.address], logs[name] = name, {}
  return agent
end

--- The last VC on which the agent was called.
function calls.incoming(agent)
  return incoming[agent.host.name]
end

--- Expects just these lines in the agent's log, and empties it.
function calls.expect_told(agent, lines)
  local log = logs[agent.host.name]
  sim.expect_equal(table.concat(log, ", "), table.concat(lines, ", "))
  logs[agent.host.name] = {}
end

--- Empties all logs, and the record of messages.
function calls.forget()
  for _, host in ipairs(sim.hosts()) do
    logs[host.name] = {}
  end
  sim.forget_messages()
end

--- Expects that one node has sent another just these messages, each with any cause: "RELEASE 16".
function calls.expect_sent(from, to, expected)
  local sent = {}
  for i, message in ipairs(sim.messages { protocol = "Q.2931", from = from, to = to }) do
    sent[i] = message.type .. (message.fields.cause and " " .. message.fields.cause or "")
  end
  sim.expect_equal(table.concat(sent, ", "), table.concat(expected, ", "))
end

--- A multipoint VC whose leaves are all up, with nothing in the logs.
function calls.tree(root, leaves, options)
  local vc = root:multicast(leaves[1].address, options)
  sim.run_for(1)
  for i = 2, #leaves do
    vc:add(leaves[i].address)
    sim.run_for(1)
  end
  calls.forget()
  return vc
end

return calls
