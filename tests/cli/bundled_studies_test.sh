#!/usr/bin/env bash
# The bundled studies, at small sizes, against arithmetic and the specifications' timers.
set -eu
source "$(dirname "$0")/_study.sh"
study_flags=()

plots() {
  (cd "$work/out" && LC_ALL=C && echo ./*.svg)
}

study "cells runs" cells duration=20ms
holds "a frame is 32 cells on each of 84 links" true "sent > 0 AND cell_hops = sent * 32 * 84"

study "cells runs with reservations" cells duration=20ms reserved=1
holds "one VC holds its sustainable rate on each link" true "reserved_bps = 15000 * 424 * 84"

study "scale runs" scale members=260 switches=10 packets=2 arch=mesh,mcs
holds "one sender reaches all the others" true "delivered = 2 * 259"

study "compare runs" compare members=6 churn=2
holds "a mesh has N VCs and N(N-1) leaves" "arch = 'mesh'" \
  "data_vcs = 6 AND data_leaves = 30 AND member_vcs = 6 AND most_leaves = 5"
holds "so has EARTH, where a join waits for the first sender to poll" "arch = 'earth'" \
  "data_vcs = 6 AND data_leaves = 30 AND join_latency_s BETWEEN 0.01 AND 2.6"
holds "an MCS has N+1 VCs and 2N leaves" "arch = 'mcs'" \
  "data_vcs = 7 AND data_leaves = 12 AND member_vcs = 2 AND most_leaves = 6"
holds "four servers under a root share the leaves" "arch = 'hms'" \
  "data_vcs = 6 + 1 + 4 AND data_leaves = 6 + 4 + 6 AND most_leaves = 4"
holds "plain HMS buys its silence by flooding" "arch = 'hms'" "signalling_messages = 0 AND unwanted > 0"
holds "and with pruning it signals instead" "arch = 'hms-pruned'" \
  "signalling_messages > 0 AND 10 * unwanted < (SELECT unwanted FROM results WHERE arch = 'hms')"
holds "a mesh's member has 6 data VCs at its port, and 2 for control" "arch = 'mesh'" "port_vcs >= 6 + 2"
holds "all meet the same traffic" true "sent = (SELECT max(sent) FROM results) AND duplicates = 0"
expect_match "it plots" "*join-latency.svg*links.svg*port-vcs.svg*server-vcs.svg*" "$(plots)"

cat >"$work/slow islands.GML" <<'GML'
graph [
  node [ id 1 ] node [ id 2 ] node [ id 3 ]
  edge [ source 2 target 3 LinkSpeedRaw 20000 ]
]
GML
study "compare runs on islands at 20 kb/s" compare members=4 churn=2 "topology=$work/slow islands.GML"
holds "and slows down to fit" true "cells_lost = 0 AND delivery_ratio > 0.9 AND packets_per_s < 2"
expect_match "a group of one is refused" "*members must be*status 2" \
  "$(outcome "$ATMCAST" run compare --set members=1 --out "$work/out" --force)"

study_flags=(--with architectures/shared_mcs)
study "campus runs" campus hosts=24 groups=4 duration=40s stay=20s arch=mesh,mcs,hms-pruned,shared_mcs
study_flags=()
holds "all meet the same packets" true "packets_due > 0 AND packets_due = (SELECT max(packets_due) FROM results)"
holds "the crash of a MARS interrupts nothing" "arch = 'mesh'" "failover_s = 0"
holds "that of an MCS does, for an election of 3 HELLO intervals" "arch = 'mcs'" "failover_s > 3"
expect_match "it plots" "*joins.svg*losses.svg*port-vcs.svg*refused.svg*" "$(plots)"
study "campus runs with small ports" campus hosts=24 groups=4 duration=80s arch=mesh max_vcs=10 crash=false
holds "which fill, since two MARSs need a VC for each of 24 hosts" true "port_vcs = 10 AND calls_refused > 0"

study "failover runs" failover members=4 senders=2 interval=200ms
holds "every design recovers, in phases that add up" true \
  "abs(failover_s - failover_detection_s - failover_takeover_s - failover_setup_s) < 1e-6"
holds "an MCS is elected 3 HELLO intervals after its loss is known" "arch = 'mcs' AND fault = 'cut'" \
  "failover_takeover_s BETWEEN 3 AND 3.1"
holds "EARTH's newcomer outwaits a silent cut too" "arch = 'earth' AND fault = 'silent-cut'" \
  "new_join_s IS NOT NULL AND unrecovered_pairs = 0"
holds "a hung MCS is missed after 3 HELLOs" "arch = 'mcs' AND fault = 'hang'" \
  "failover_detection_s BETWEEN 2 AND 3.1 AND silence_s > 5"
holds "a repaired mesh loses nothing" "arch = 'mesh-repaired'" "failover_s = 0 AND silence_s = 0"
holds "but joins wait until senders miss a hung MARS's redirect map" \
  "arch LIKE 'mesh%' AND fault = 'hang'" "new_join_s > 4 * 60 - 60"
holds "EARTH's newcomer gives a hung MIS four tries of 2 s" "arch = 'earth' AND fault = 'hang'" \
  "new_join_s BETWEEN 8 AND 15"
expect_match "it plots" "*failover-hang.svg*new-join-cut.svg*phases-mcs.svg*" "$(plots)"

study "failover runs out of patience" failover members=4 arch=mesh fault=hang patience=10s
holds "and the join counts as never" true "new_join_s IS NULL"

study "shortcuts runs" shortcuts growth=more levels=2 receivers=20
holds "EARTH has a VC for each level" "arch = 'earth'" "session_vcs = 2 AND session_leaves = 20"
holds "MARS has one for each level in each of 5 LISs, the sender's and the backbone" "arch = 'mars'" \
  "session_vcs = 2 * (5 + 2) AND session_leaves = 20 + 2 * (5 + 1)"

study "qos runs" qos receivers=24 rate=38400 trunk=153600
holds "three levels take three VCs, and refuse nobody" "model = 'quantized'" \
  "qos_vcs = 3 AND refused = 0 AND reservation_latency_s < 3"
holds "one level takes one" "model = 'limited'" "qos_vcs = 1 AND refused = 0"
holds "a VC for each rate fills the trunks" "model = 'full'" "qos_vcs + refused = 24 AND refused > 0"
expect_match "it plots" "*bandwidth.svg*latency.svg*refusals.svg*vcs.svg*" "$(plots)"
