-- A malformed message is counted and dropped, and is an "abnormal event" (RFC 2334 §2.1).
local sim = require "atmcast"
local group = require "_group"
local peer = require "_peer"

local dcs = peer.aligned()
local address = sim.host("h", dcs.switch):add("lua").address
local heartbeat, registration, join = dcs:records(address)
local function request(changes)
  local m = { type = peer.REQUEST, sender = 9, receiver = peer.MARS_ID,
    heartbeat, registration, join }
  for name, value in pairs(changes) do
    m[name] = value
  end
  return peer.pack(m)
end
local function expect_dropped(note, octets)
  local before = dcs.mars:count(note)
  dcs:ask(octets)
  sim.expect_equal(dcs.mars:count(note), before + 1, note)
  sim.expect_equal(group.listed(dcs.mars), "")
end

expect_dropped("scsp_wrong_group", request { protocol_id = 2 })
expect_dropped("scsp_wrong_group", request { server_group = 2 })
expect_dropped("scsp_wrong_id", request { receiver = 6 })
expect_dropped("scsp_wrong_id", request { sender = 8 })
expect_dropped("scsp_wrong_id", peer.pack { type = peer.HELLO, sender = peer.MARS_ID })

-- RFC 2443 §3: a record is discarded alone. States 6 and 7 are only the draft's.
for _, change in ipairs {
  { state = 0 }, { state = 6 }, { state = 7 }, { version = 1 }, { hardware = 3 },
  { flags = peer.REGISTER }, { group = "" }, { group = "\224\1\1" }, { through = "\224\1\1\0" },
  { spa = "\10" }, { address = address .. "x" }, { state = 2, through = "\225\1\1\1" },
} do
  local body = { state = 3, address = address, group = "\224\1\1\1" }
  for name, value in pairs(change) do
    body[name] = value
  end
  local record = { originator = 9, key = 2, sequence = 1, body = peer.body(body) }
  expect_dropped("scsp_bad_record", request { [3] = record })
end
sim.expect_equal(dcs:state(), "bidirectional aligned")

-- B.3: it skips two vendors' extensions, an unknown one, and authentication, as it has no key.
dcs:ask(request { extensions = "\0\2\0\4abcd\0\2\0\3xyz\0\9\0\0\0\1\0\4spi!\0\0\0\0" })
sim.expect_equal(group.listed(dcs.mars), "h")
join.sequence, join.body = 2, nil
dcs:ask(request {})

join.sequence, join.body = 3, peer.body { state = 3, address = address, group = "\224\1\1\1" }
expect_dropped("malformed", request { checksum = 1 })
sim.expect_equal(dcs:state(), "waiting down")
for _, changes in ipairs {
  { version = 2 }, { type = 0 }, { type = 6 }, { size = 30 }, { count = 2 }, { count = 4 },
  { receiver = false }, { type = peer.REPLY }, { tail = "\0" },
  { extensions = "\0\2\0\4abcd" }, { extensions = "\0\2\0\9\0\0\0\0" },
  { extensions = "\0\9\0\0\0\9\0\0\0\0\0\0" }, { extensions = "\0\2\0\3abc\0\2\0\4abcd\0\0\0\0" },
  { extensions = "\0\2\0\2ab\0\0\0\0" }, { extensions = "\0\1\0\3spi\0\0\0\0" },
  { [1] = { originator = 9, key = 1, sequence = -0x80000000 } },
} do
  expect_dropped("malformed", request(changes))
end
expect_dropped("malformed", peer.pack { type = peer.HELLO, sender = 9, interval = 0 })
local whole = request {}
for length = 1, 60 do
  expect_dropped("malformed", whole:sub(1, length))
end
