-- RFC 2334 §2.1: the Hello state machine, on the timers that the neighbour advertises.
local sim = require "atmcast"
local peer = require "_peer"

local dcs = peer.new(9)
sim.expect_equal(dcs:state(), "waiting down")
sim.expect_equal(dcs:ask { type = peer.CA, flags = peer.M | peer.I | peer.O, ca_sequence = 1 }, {})
sim.expect_equal(dcs.mars:count "scsp_out_of_state", 1, "only Hellos count until it is heard")

dcs:ask { type = peer.HELLO, receiver = false }
sim.expect_equal(dcs:state(), "unidirectional down")
dcs:ask { type = peer.HELLO, receiver = 77 }
sim.expect_equal(dcs:state(), "unidirectional down", "another's ID does not do")

-- B.2.5: its ID may be among the additional ones, which may have any length.
dcs:ask { type = peer.HELLO, receiver = 77, count = 2, tail = "\2ab\4\0\0\0\5", interval = 7,
  factor = 2 }
sim.expect_equal(dcs:state(), "bidirectional negotiating")
sim.run_for(7 * 2 - 0.1)
sim.expect_equal(dcs:state(), "bidirectional negotiating")
sim.run_for(0.2)
sim.expect_equal(dcs:state(), "waiting down", "stalled after HelloInterval * DeadFactor")

local since = sim.now()
sim.run_for(20)
local hellos = sim.messages { "SCSP_HELLO", to = dcs.host, since = since }
sim.expect_equal(#hellos, 20 / 5)
sim.expect_equal(hellos[1].fields.receiver, nil, "a stalled neighbour is no longer listed")

dcs:greet()
dcs:ask { type = peer.HELLO, receiver = false }
sim.expect_equal(dcs:state(), "unidirectional down", "it has been forgotten")
dcs.vc:release()
sim.run_for(0.1)
sim.expect_equal(dcs:state(), "down down")
