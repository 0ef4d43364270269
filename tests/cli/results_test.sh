#!/usr/bin/env bash
# The studies behind docs/results.md, at small sizes, against arithmetic and the protocols' timers.
set -eu
source "$(dirname "$0")/_study.sh"

# 48 hosts' links, 12 sites' and 3 of the ring's make a tree. An MCS's own link is one more.
study "crossover runs" crossover senders=2 packets=20
holds "a mesh has a tree for each sender" "arch = 'mesh'" "vc_links = 2 * 63"
holds "an MCS has one, and a path from each sender" "arch = 'mcs'" \
  "vc_links BETWEEN 64 + 2 * 3 AND 64 + 2 * 5"
study "crossover runs in regions" crossover senders=4 packets=20 regional=true arch=hms
holds "and HMS keeps off the ring" true "latency_p50_s < 0.005 AND delivery_ratio = 1"

study "idle_vc runs" idle_vc members=4 returns=0 bursts=1
holds "a VC that is kept costs no signalling" "policy = 'keep'" \
  "signalling = 0 AND vc_held = 1 AND lost_per_member = 0"
holds "one that is released is held for the burst and a minute" "policy != 'keep'" \
  "abs(vc_held * 600 - 65) <= 1 AND (lost_per_member > 0) = (policy = 'release')"

# 1440 HELLOs, each of one cell, cross two links to each of two standbys. An alarm is one HELLO
# that arrives and two that do not: 25 are expected, with a deviation of 6.
study "hello_timers runs" hello_timers hello_interval=0.25 dead_factor=2 hours=0.1
holds "false alarms follow from the loss" true "abs(false_alarms_an_hour * 0.1 - 25) < 3 * 6"
holds "a hang costs two dead times, less up to one interval" true "failover_s BETWEEN 0.75 AND 1.25"

study "hierarchy runs" hierarchy members=12 senders=1 levels=2 fanout=2
holds "a lowest server has a path for each user, two to its parent, a tree and two calls" true \
  "all_server_vcs = 6 + 2 + 1 + 2 AND most_leaves = 6"

study "mobility runs" mobility mover=receiver moves=1 hosts=2 window=3
holds "a receiver misses the gap, and then hears everybody" true \
  "interruption_s >= 0.1 AND lost_per_move >= 9 AND pairs_still_silent = 0"
