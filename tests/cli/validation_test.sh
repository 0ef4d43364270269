#!/usr/bin/env bash
# Each validation scenario checks itself against its outside figure. Here they take fewer samples
# than by default, which widens their margins to match.
set -eu
source "$(dirname "$0")/_study.sh"

study "the wait at a port is M/D/1's" validation/queue_delay load=0.3,0.7 cells=10000
study "its loss is M/D/1/K's" validation/queue_loss load=0.9,1.2 cells=40000
study "frames are lost as their cells are" validation/frame_loss cells=2,32 rate=0.03 frames=6000
study "a full VC table blocks as Erlang B says" validation/blocking erlangs=2,6 max_vcs=3 calls=1200
study "goodput rises from tail drop to PPD to EPD" validation/goodput load=1.5 frames=1500
study "calls take as long as was published" validation/call_setup
study "lost cells delay calls by SSCOP's polls" validation/lossy_setup rate=0.05 calls=2000
study "VCmax limits a cluster as in RFC 2121" validation/cluster_size groups=1,3 max_vcs=14
study "and so does LEAFmax" validation/cluster_size groups=1 max_leaves=5

study "a storm of joins takes what its calls do" validation/signalling_storm event=join members=16
study "all fail over at once" validation/signalling_storm event=failover members=6
holds "and every architecture is whole again" true "whole_s IS NOT NULL AND pairs_reached = 1"
study "a mesh adds all its leaves at once" validation/signalling_storm \
  arch=mesh event=join members=40 window=0
holds "which is more than a switch can answer in time" true \
  "whole_s IS NULL OR whole_s > 1.5 * 40 * 39 / 100"
