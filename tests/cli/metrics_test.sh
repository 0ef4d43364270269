#!/usr/bin/env bash
# Properties of the metrics on random networks, workloads and faults, and their recount in SQL.
source "$(dirname "$0")/_tap.sh"
work_with random_world.lua
seeds=${SEEDS:-6}
if is_sanitized; then seeds=1; fi

# world FOLDER LEVEL OPTION…
world() {
  atmcast run random_world.lua --out "$1" --force --trace "$2" --no-report "${@:3}"
  ((status == 0)) || echo "Bail out! $err"
}

# none NAME FOLDER CONDITION: no row r of the results meets it.
none() { is "$1" "$(sql "$2" "SELECT run, arch, seed FROM results r WHERE $3")" ""; }

world all frames --seeds "$seeds" --set faults=4 --set warm_up=false,true
sql all 'CREATE INDEX by_receiver ON packets (run, receiver, group_address, sent_s);
  CREATE INDEX by_host ON memberships (run, host, group_address)'
packets="FROM packets WHERE run = r.run AND sent_s >= measured_from_s"
stays="FROM memberships m WHERE run = r.run AND joined_s >= measured_from_s"
is "packets are lost, and some are on their way" \
  "$(sql all 'SELECT sum(lost_no_path) > 0, sum(lost_link + lost_node) > 0 FROM results')" "1|1"
none "due = delivered + losses + on the way" all "packets_due IS NOT delivered + packets_on_way +
  (SELECT total(packets) FROM losses WHERE run = r.run)"
none "the table flows agrees" all "packets_due != (SELECT total(sent) FROM flows WHERE run = r.run)"
none "each due packet has a row" all "packets_due != (SELECT count(*) $packets)"
none "delivered" all "delivered != (SELECT count(time_s) $packets)"
none "delivery_ratio" all "abs(delivery_ratio -
  (SELECT 1.0 * count(time_s) / (count(time_s) + count(cause)) $packets)) > 1e-9"
none "losses by cause" all "(lost_no_path, lost_link, lost_node, lost_queue) != (SELECT
  total(cause = 'no_path'), total(cause = 'link'), total(cause = 'node'), total(cause = 'queue') $packets)"
none "latency_p50_s" all "delivered > 1 AND NOT (SELECT
  total(time_s - sent_s < latency_p50_s * 0.995) <= count(time_s) / 2.0 AND
  total(time_s - sent_s <= latency_p50_s * 1.005) >= count(time_s) / 2.0 $packets)"
none "join_latency_s" all "abs(join_latency_s - (SELECT avg(first_packet_s - joined_s) $stays)) > 1e-9"
none "join_ready_s" all "abs(join_ready_s - (SELECT avg(ready_s - joined_s) $stays)) > 1e-9"
none "a path is ready before its first packet comes" all \
  "EXISTS (SELECT 1 $stays AND NOT ready_s BETWEEN joined_s AND first_packet_s)"
due="FROM packets WHERE run = m.run AND receiver = host AND group_address = m.group_address AND
  sent_s BETWEEN joined_s AND ifnull(left_s, 1e9)"
none "joins_unserved" all "joins_unserved != (SELECT count(*) $stays AND first_packet_s IS NULL AND
  (SELECT max(sent_s) - min(sent_s) $due) > 1)"
none "no due packet precedes a join's first" all \
  "EXISTS (SELECT 1 $stays AND first_packet_s > (SELECT min(time_s) $due AND time_s < ifnull(left_s, 1e9)))"
none "packets are due only at members" all "EXISTS (SELECT 1 FROM packets p WHERE run = r.run AND NOT EXISTS
  (SELECT 1 FROM memberships WHERE run = p.run AND host = receiver AND group_address = p.group_address AND
   sent_s BETWEEN joined_s AND ifnull(left_s, 1e9)))"
none "no fault is blamed before it began" all "EXISTS (SELECT 1 FROM losses l JOIN faults f USING (run, fault)
  WHERE run = r.run AND last_s + 1 < start_s)"
none "port_vcs is the table's largest" all "port_vcs != (SELECT max(most_vcs) FROM ports WHERE run = r.run)"

world unused summary --seeds "$seeds" --set faults=0,3 --set bystanders=0,5
is "a fault on something unused changes no metric" "$(sql unused "
  SELECT a.run, b.run, x.name, x.value, y.value FROM results a
  JOIN results b ON (b.arch, b.seed, b.faults) = (a.arch, a.seed, a.faults) AND b.bystanders > a.bystanders
  JOIN metrics x ON x.run = a.run JOIN metrics y ON y.run = b.run AND y.name = x.name
  WHERE x.value IS NOT y.value")" ""

# On a line, no call can go round a full port.
world line summary --seeds $(((seeds + 1) / 2)) --set shape=line
while IFS='|' read -r arch seed most; do
  world limit summary --seed "$seed" --set shape=line --set "arch=$arch" \
    --set "max_vcs=$most,$((most - 1))"
  is "$arch, seed $seed: max_vcs = port_vcs refuses no call, and one fewer does" "$(sql limit "
    SELECT EXISTS (SELECT 1 FROM refusals WHERE run = r.run AND cause = 45) FROM results r" | xargs)" "0 1"
done < <(sql line 'SELECT arch, seed, port_vcs FROM results')

atmcast run "$root/tests/cli/fixtures/unserved_bursts.lua" --no-report --out bursts
is "a member that gets nothing fails convergence, from a steady, a framed or a bursty sender" \
  "$status $(sqlite3 bursts/trace.db "SELECT count(*) FROM runs WHERE status = 'failed'")" "1 3"
