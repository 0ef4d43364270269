# shellcheck shell=bash
# The figures of scripts/bench, built from measure.sh and release.sh.

repeats=${REPEATS:-3}
pairs=$((2 * repeats + 1))
read -r -a archs <<<"${ARCHS:-mesh mcs hms earth}"
seconds=0 kib=0 ratio=0 memory_ratio=0 best_rate=0 peer_rate=0 release=

# The peers run once for all figures, on the plain workload, and time their steady state alone.
# atmcast's time also covers set-up, MARS and signalling.
# against_peers TARGET OPTION…
against_peers() {
  local rate
  if [[ $peer_rate == 0 ]]; then
    REPEATS=$pairs best_rates "cell hops a second" bench/peers/run cells
    peer_rate=$best_rate
  fi
  time_run "$pairs" cells --set duration=20s "${@:2}"
  rate=$(calculate "$(query cell_hops) / $seconds")
  note atmcast "$(calculate "$rate / 1e6")" "million cell hops a second"
  report "ratio to the faster peer" "$(calculate "$rate / $peer_rate")" at-least "$1"
}

figure_cells() {
  echo "cells: 16 senders, 64 members and 21 switches"
  against_peers 100
}

figure_overload() {
  echo "overload: cells, overloaded by 16%, with EPD"
  against_peers 50 --set frames_per_s=800 --set discard=epd
}

figure_qos() {
  echo "qos: cells, with half of the VCs reserved"
  against_peers 30 --set reserved=8
}

figure_backbone() {
  echo "backbone: the traffic of cells on the vBNS, with unequal links and four groups"
  build_release
  against_release "$pairs" run bench/backbone.lua --set duration=20s \
    --set "topology=$release/scenarios/topologies/vbns.gml"
  report "speed over the release's" "$ratio" at-least 1.4
}

figure_compare() {
  local arch target
  echo "compare: 64 members"
  build_release
  for arch in "${archs[@]}"; do
    if [[ $arch == earth ]]; then target=2.5; else target=1.5; fi
    against_release $((5 * repeats)) run "$release/scenarios/compare.lua" --set "arch=$arch" --set members=64
    report "$arch, speed over the release's" "$ratio" at-least $target
  done
}

figure_cluster() {
  echo "cluster: a mesh of 10,000"
  build_release
  against_release 1 run "$release/scenarios/scale.lua" --set arch=mesh --set members=10000
  report "speed over the release's" "$ratio" at-least 2
  report "memory over the release's" "$memory_ratio" at-most 1
}

figure_chaos() {
  local arch
  echo "chaos: exploring 1,000 schedules"
  build_release
  for arch in "${archs[@]}"; do
    against_release "$repeats" explore "$release/scenarios/chaos.lua" --set "arch=$arch" --set repairs=true --runs 1000
    report "$arch, runs a second over the release's" "$ratio" at-least 2
  done
}

figure_hold() {
  local pending ours
  ninja -C build bench/hold >/dev/null
  for pending in 1000 100000 1000000; do
    echo "hold: the event queue with $pending timers pending"
    best_rates "events a second" build/bench/hold $pending 5000000
    ours=$best_rate
    best_rates "events a second" bench/peers/run hold $pending
    report "ratio to ns-3" "$(calculate "$ours / $best_rate")" at-least 3
  done
}

figure_trace() {
  local before
  echo "trace: what recording costs"
  time_level "$pairs" control compare
  report "compare: default trace over summary, %" "$(calculate "100 * ($ratio - 1)")" at-most 15
  trace=control time_run 1 scale --set members=20 --set switches=4 --set packets=50000
  before=$kib
  trace=control time_run 1 scale --set members=20 --set switches=4 --set packets=500000
  # The heap grows by huge pages of 2 MiB, and where they begin varies from run to run.
  report "memory added by ten times the time, MiB" "$(calculate "($kib - $before) / 1024")" at-most 3
}

figure_sweep() {
  echo "sweep: worker processes"
  time_against "$pairs" workers=2 compare --set arch=mcs --set members=32 --seeds 40
  report "two workers over one" "$(calculate "1 / $ratio")" at-least 1.8
  by_clock=1 time_run "$repeats" bench/trivial.lua --seeds 1000
  report "a trivial run, ms" "$seconds" at-most 5
}

figure_explore() {
  local runs=1000
  echo "explore: 8 hosts, two of them sending, on one core"
  time_atmcast "$repeats" explore bench/explore.lua --runs $runs -j 1
  report "for ten minutes, runs a second" "$(calculate "$runs / $seconds")" at-least 200
}

# cluster ARCHITECTURE MEMBERS
cluster() {
  time_run 1 scale --set "arch=$1" --set "members=$2"
  report "$1 with $2 members, seconds" "$seconds" at-most 60
  report "$1 with $2 members, KiB a host" "$(calculate "$kib / $2")" at-most 32
}

figure_scale() {
  echo "scale: the protocols' own limits"
  cluster mesh 10000
  cluster mcs 32767
  time_run "$repeats" bench/routes.lua --set "topology=${TOPOLOGY:-random}"
  report "loading and routing $(query "(SELECT count(*) FROM nodes WHERE kind = 'switch')") switches, seconds" \
    "$seconds" at-most 1
}

# Every message is made of cells, so cell hops stand for all the work.
# tenfold WHAT OPTION SMALL SCENARIO [OPTION…], where OPTION ends where the number goes
tenfold() {
  local small work_done
  time_run "$repeats" "${@:4}" "$2$3"
  small=("$seconds" "$kib" "$(query 'sum(cell_hops)')")
  time_run "$repeats" "${@:4}" "$2$((10 * $3))"
  work_done=$(calculate "$(query 'sum(cell_hops)') / ${small[2]}")
  report "$1 from $3: time" "$(calculate "$seconds / ${small[0]} / $work_done")" at-most 1.5
  report "$1 from $3: memory" "$(calculate "$kib / ${small[1]} / $work_done")" at-most 1.5
}

figure_growth() {
  local arch
  echo "growth: at ten times the size, the growth of cost over the growth of work"
  for arch in "${archs[@]}"; do
    tenfold "$arch, hosts" --set=members= 300 scale --set "arch=$arch" --set switches=20
    tenfold "$arch, groups" --set=groups= 50 scale --set "arch=$arch" --set members=40 --set switches=4
  done
  tenfold switches --set=switches= 300 scale --set arch=mcs --set members=3000
  tenfold seconds --set=packets= 20000 scale --set members=20 --set switches=4
  tenfold runs --seeds= 100 scale --set members=20 --set switches=4
}
