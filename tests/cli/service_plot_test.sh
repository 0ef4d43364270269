#!/usr/bin/env bash
# Plots of intervals, groups, packets and joins, and the report's reasons.
source "$(dirname "$0")/_tap.sh"
work_with outage.lua
cp outage.lua plots.lua
cat >>plots.lua <<'LUA'
sim.plot { name = "sent", x = "time", y = "sent" }
sim.plot { name = "total", x = "time", y = "sent", cumulative = true }
sim.plot { name = "ratio", x = "time", y = "delivery_ratio" }
sim.plot { name = "level", x = "time", y = "data_vcs" }
sim.plot { name = "far", y = "lost_link", group = far }
sim.plot { name = "near", y = "lost_link", group = near }
sim.plot { name = "absent", y = "sent", group = "224.9.9.9" }
sim.plot { name = "packets", over = "packets", y = "latency_s", group = far }
sim.plot { name = "joins", kind = "distribution", over = "joins", y = "join_latency_s" }
LUA
# at PLOT TIME: the value that holds then.
at() { awk -F, -v time="$2" 'NR > 1 && $2 <= time { value = $3 } END { print value }' "out/$1.csv"; }

atmcast run plots.lua --out out
is "all are drawn" "$status" 0
is "a count is of each interval: two senders of ten packets a second" "$(at sent 3) $(at sent 18)" "0 20"
is "or the running total" "$(at total 18)" $((12 * 20))
has "and the axis says which" "$(grep -h ylabel out/sent.gp out/total.gp | xargs)" \
  "in each interval set ylabel Packets sent, so far"
is "a ratio falls while one of two groups is cut off, and comes back" \
  "$(at ratio 8) $(at ratio 12) $(at ratio 18)" "1 0.5 1"
is "a level is the one at that time" "$(at level 3) $(at level 8)" "0 2"
is "a group has its own losses" "$(at far 1) $(at near 1)" "50 0"
has "one that no run has is named" "$(<out/report.html)" "Nothing was measured for the group 224.9.9.9"
is "a distribution counts the packets of 17 s, with the lost ones last" \
  "$(head -1 out/packets.csv) $(tail -1 out/packets.csv)" "series,latency_s,share,packets,curve,metric 1,,1,170,,latency_s"
is "none is faster than its link" "$(awk -F, 'NR == 2 { print ($2 > 0.01 && $2 < 0.011) }' out/packets.csv)" 1
is "the first two joins wait for the sender" \
  "$(awk -F, 'NR > 1 && $2 > 1.05 && $2 < 1.5 { print $4 }' out/joins.csv | tail -1)" 2
has "and the third stays visible" "$(<out/joins.svg)" "never: 1 of 3"

page=$(sed 's/<[^>]*>/ /g' out/report.html | tr -s ' \n' ' ')
has_line "the report names the link and the fault that lost packets" "$page" 'link s1 - s2 loss s1[^0]*s2 50 '
has_line "and the port that refused calls" "$page" 'the port is full \(data VCs\) (full - s1|s1 - full) '

cp outage.lua warm.lua
sed -i 's/^sim.run_until(20)$/& sim.reset_metrics()/' warm.lua
echo 'sim.plot { name = "joins", over = "joins", y = "join_setup_s" }' >>warm.lua
atmcast run warm.lua --out warm
is "joins of the warm-up do not count" "$(tail -n +2 warm/joins.csv)" "1,,1,1,,join_setup_s"

while IFS='|' read -r options complaint; do
  echo "require('atmcast').plot { name = 'p', $options }" >bad.lua
  refused "$options" "bad.lua:1: sim.plot: $complaint" run bad.lua --out bad --force
done <<'END'
y = "sent", cumulative = true|only a plot over time can be cumulative
y = "latency_s", kind = "bars", over = "packets"|only a distribution can be over packets
y = "sent", over = "packets"|over packets, y is 'latency_s', and not 'sent'
y = "sent", over = "joins"|over joins, y is 'join_latency_s',
y = "port_vcs", group = "224.1.1.1"|'port_vcs' is not measured for one group
y = "sent", x = "time", group = "224.1.1.1"|a plot over time is of all groups
END

cat >two.lua <<'LUA'
local sim = require "atmcast"
local group, switch = "224.1.1.1", sim.switch("s")
local a, b = sim.host("a", switch), sim.host("b", switch)
local servers = sim.deploy("mcs", { hosts = { a, b }, groups = { group }, mcs = 2 })
sim.run_until(10)
b:join(group)
a:send(group, { bytes = 100, interval = "100ms" })
sim.run_until(20.5)
sim.fault.hang(servers.mcs[1])
sim.fault.drop { message = "MARS_MSERV", from = servers.mcs[2], count = 1 }
sim.run_until(45)
LUA
atmcast run two.lua --out two
atmcast chart two --from 20 --out two.svg
is "the chart does not call a fault detected while it has yet to strike" \
  "$(grep -o 'detected: [a-z]*' two.svg | sort -u)" "detected: hang"
is "nor does the timeline" "$(grep '▼ detected' two/report.html | grep -o '<strong>[a-z]*')" "<strong>hang"

cat >long.lua <<'LUA'
local sim = require "atmcast"
local switch = sim.switch "s"
local a, b = sim.host("a", switch), sim.host("b", switch)
sim.deploy("mesh", { hosts = { a, b } })
b:join "224.1.1.1"
sim.at(5.5, function() a:send("224.1.1.1", { interval = 1 }) end)
for _, time in ipairs { 100, 3000, 8000 } do
  sim.at(time, function() sim.fault.cut(b.link, { duration = 1 }) end)
end
sim.run_until(9000)
LUA
atmcast run long.lua --no-report --out long
is "a long run has the losses of its early intervals too, each once" \
  "$(sqlite3 long/trace.db "SELECT time_s FROM intervals WHERE name = 'delivery_ratio' AND value = 0" | xargs)" \
  "100.0 3000.0 8000.0"
