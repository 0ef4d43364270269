-- RFC 2022 Appendix E: each timer is an option.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 3, { options = {
  mars_server = { redirect_interval = 7 },
  mars_client = {
    mars_vc_idle = 11, data_vc_idle = 12, reply_timeout = 2, retransmit_interval = 3,
    retransmit_limit = 1, redirect_timeout = 16, reconnect_wait = 17,
    leaf_retry_min = 0.5, leaf_retry_max = 0.5, revalidate_min = 0.6, revalidate_max = 0.6,
    reconnect_min = 0.7, reconnect_max = 0.7, rejoin_min = 0.8, rejoin_max = 0.8,
    hold_down_min = 0.9, hold_down_max = 0.9,
  },
} })
local sender, client = net.hosts[1], net.clients[1]
local function takes(note, seconds)
  sim.expect_between(cluster.time_to_note(client, note, 30), seconds - 0.02, seconds + 0.1, note)
end

sim.fault.drop { message = "MARS_NAK" }
local flow = sender:send(cluster.group, { bytes = 100, interval = "10ms" })
takes("held_down", 2)
sim.fault.reject { from = sender, to = net.hosts[3] }
net.hosts[2]:join(cluster.group)
net.hosts[3]:join(cluster.group)
takes("resolved", 0.9)
sim.expect_between(cluster.time_to_packet(net.hosts[3], 5), 0.5, 0.6)
sim.fault.crash(net.hosts[3])
takes("revalidated", 0.6)
flow:stop()
takes("mars_vc_idle", 11)
takes("vc_idle", 1)

sender:join "224.2.2.2"
sim.run_for(1)
sim.fault.drop { message = "MARS_JOIN", from = sender, count = 2 }
sender:join "224.3.3.3"
takes("mars_silent", 2 * 3)
takes("reregistered", 0.7)
takes("confirmed", 0.8)

sim.run_until(7 * 5 + 1)
local hang = sim.fault.hang(net.mars_hosts[1])
takes("redirect_missed", 16 - 1)
hang:clear()
sim.fault.crash(net.mars_hosts[1])
takes("registration_failed", 0.7)
takes("registration_failed", 17 + 0.7)
