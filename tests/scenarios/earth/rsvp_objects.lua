-- RFC 2205 §3.1 and RFC 2210 §3: each part of a message is checked, though its checksum is right.
local sim = require "atmcast"
local mlis, peer = require "_mlis", require "_peer"
local net = mlis.stream { receivers = 1 }
local client = peer.connect("peer", net)
client.send { op = 4, ranges = peer.range(mlis.group) }

local PATH, RESV, PATH_TEAR, RESV_TEAR = 1, 2, 5, 6
local object, no_port = peer.object, "\0\0\0\0"
local session = object(1, 1, peer.ip(mlis.group) .. "\17\0\19\140")
local hop, refresh = object(3, 1, peer.ip(client.host.ip) .. no_port), object(5, 1, "\0\0\x75\x30")
local fixed, wildcard = object(8, 1, "\0\0\0\x0A"), object(8, 1, "\0\0\0\x11")
local filter = object(10, 1, peer.ip(net.sender.ip) .. no_port)
local template = object(11, 1, peer.ip(client.host.ip) .. no_port)

-- A header with its length in words, and then its contents.
local function part(number, contents)
  return (">BxI2"):pack(number, #contents // 4) .. contents
end

local function bucket(b)
  return part(b.parameter or 127, (">fffI4I4"):pack(b.rate or 100, b.depth or 3000, b.peak or 1e6,
    b.least or 750, 750) .. (b.extra or ""))
end

local function intserv(class, service, parameters, tail)
  return object(class, 2, part(0, part(service, parameters) .. (tail or "")))
end

local flowspec, tspec = intserv(9, 5, bucket {}), intserv(12, 1, bucket {})

-- "malformed", the error that comes back, or "taken".
local function outcome(frame)
  local before = net.mis:count "malformed"
  local answer = client.send(frame)
  if answer and answer.type:find "_ERR" then
    return ("%s %d %d"):format(answer.type, answer.fields.code, answer.fields.value)
  end
  return net.mis:count "malformed" > before and "malformed" or "taken"
end

local function expect(expected, type, ...)
  local objects = table.concat { session, hop, ... }
  sim.expect_equal(outcome(peer.rsvp(client.host, net.server.ip, type, objects)), expected)
end

-- Appendix B: code 21 with 2 for the service, 3 for a flowspec, 4 for a Tspec, 5 for an Adspec.
for _, wrong in ipairs {
  { rate = 0 }, { rate = 5e13, peak = 5e13 }, { depth = 0 }, { peak = 99 }, { least = 0 },
  { least = 751 }, { extra = "more" }, { parameter = 126 },
} do
  expect("RESV_ERR 21 3", RESV, refresh, fixed, intserv(9, 5, bucket(wrong)), filter)
  expect("PATH_ERR 21 4", PATH, refresh, template, intserv(12, 1, bucket(wrong)))
end
local rspec = (">fI4"):pack(200, 0)
for _, wrong in ipairs {
  intserv(9, 5, bucket {}, "more"),
  object(9, 2, part(0, part(5, bucket {})) .. "more"),
  intserv(9, 2, bucket {} .. part(131, rspec)),
  intserv(9, 2, bucket {} .. part(130, rspec .. "more")),
  intserv(9, 2, bucket {} .. part(130, (">fI4"):pack(0, 0))),
} do
  expect("RESV_ERR 21 3", RESV, refresh, fixed, wrong, filter)
end
expect("RESV_ERR 21 2", RESV, refresh, fixed, intserv(9, 7, bucket {}), filter)

local nine_levels = {}
for i = 1, 9 do
  nine_levels[i] = bucket { rate = i }
end
for _, wrong in ipairs {
  object(13, 2, part(0x10, "")),
  intserv(13, 5, bucket { depth = 0 }),
  intserv(13, 5, bucket {} .. bucket {}),
  intserv(13, 5, table.concat(nine_levels)),
} do
  expect("PATH_ERR 21 5", PATH, refresh, template, tspec, wrong)
end

expect("RESV_ERR 13 " .. 2 * 256 + 1, RESV, refresh, object(2, 1, ""), fixed, flowspec, filter)
expect("malformed", RESV, fixed, flowspec, filter)
expect("malformed", RESV, refresh, flowspec, filter)
expect("malformed", PATH, refresh, template)
expect("malformed", RESV, object(5, 1, "\0\0\0\0"), fixed, flowspec, filter)
expect("malformed", RESV, object(5, 1, ""), fixed, flowspec, filter)
expect("malformed", RESV, refresh, fixed, filter)
expect("malformed", RESV, refresh, wildcard, flowspec, filter)
for _, length in ipairs { 0, 6, 12 } do
  local last = (">I2BB"):pack(length, 130, 1) .. (length == 6 and "ab\0\6\130\1cd" or "abcd")
  expect("malformed", RESV, refresh, fixed, flowspec, filter, last)
end
sim.expect_equal(net.mis:table(mlis.group).qos, {})

-- §3.1.1: the version is 1, and a checksum of zero was not sent.
local function unchecked(first_octet)
  local frame = peer.rsvp(client.host, net.server.ip, RESV,
    session .. hop .. refresh .. fixed .. flowspec .. filter)
  return frame:sub(1, 28) .. first_octet .. "\2\0\0" .. frame:sub(33)
end
sim.expect_equal({ outcome(unchecked "\x20"), outcome(unchecked "\x10") }, { "malformed", "taken" })

-- NULL is skipped, and so is what a teardown does not need (§3.1.5).
expect("taken", RESV, refresh, object(0, 9, "abcd"), fixed, flowspec, filter)
expect("taken", PATH_TEAR, template, object(12, 2, "junk"), object(13, 2, "junk"))
sim.expect_equal(#net.mis:table(mlis.group).qos, 1)
expect("taken", RESV_TEAR, object(7, 9, "junk"), fixed, object(9, 2, "junk"), filter)
sim.expect_equal(net.mis:table(mlis.group).qos, {})

-- §3.4: a wildcard is only for the senders that its SCOPE names.
expect("RESV_ERR 4 0", RESV, refresh, object(7, 1, peer.ip "10.9.9.9"), wildcard, flowspec)
sim.expect_equal(net.mis:table(mlis.group).qos, {})
expect("taken", RESV, refresh, object(7, 1, peer.ip "10.9.9.9" .. peer.ip(net.sender.ip)), wildcard,
  flowspec)
sim.expect_equal(#net.mis:table(mlis.group).qos, 1)
