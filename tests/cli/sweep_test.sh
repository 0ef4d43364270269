#!/usr/bin/env bash
# The shapes of a sweep: ranges, pairs, seeds that are added, and repeat --set.
source "$(dirname "$0")/_tap.sh"
work_with threshold.lua cluster.lua

run() { atmcast run threshold.lua "$@" --out out --force --no-report; }
column() { sql "${2:-out}" "SELECT $1 FROM results" | xargs; }

run --set n=1..3,5..7:2
is "ranges within a list" "$(column n)" "1 2 3 5 7"
run --set share=-0.1..0.35:0.1
is "steps are exact in decimal" "$(column "share, share IN (-0.1, 0, 0.1, 0.2, 0.3)")" "-0.1|1 0.0|1 0.1|1 0.2|1 0.3|1"
echo 'local sim = require "atmcast" sim.params { path = "x" }' >text.lua
atmcast run text.lua --set path=1..3,../a --out out --force --no-report
is "text keeps its text" "$(column path)" "1..3 ../a"
refused "a range that falls" "is empty" run threshold.lua --set n=5..1
refused "fractions with no step" "needs a step" run threshold.lua --set share=0.1..0.5
refused "a step of 0" "above 0" run threshold.lua --set n=1..5:0
refused "a range too long" "the limit is 1000000" run threshold.lua --set n=1..1e9
refused "ranges that overlap" "'3' is there twice" run threshold.lua --set n=1..3,3..5

atmcast run threshold.lua --set n=1..3 --set limit=5,5,9 --set spread=1,2 --pair n,limit --out pairs
is "pairs go together, and combine with the rest" "$status $(column 'n, "limit", spread' pairs)" \
  "0 1|5|1 1|5|2 2|5|1 2|5|2 3|9|1 3|9|2"
is "a plot along one has a curve for each of the rest" "$(tail -n +2 pairs/noise.csv | cut -d, -f1 | sort -u | wc -l)" 2
atmcast repeat pairs --out again --no-report
has "repeat knows the pairs" "$out" "original's: 6 of 6"
refused "and so does --resume" "--pair differs" \
  run threshold.lua --set n=1..3 --set limit=5,6,9 --set spread=1,2 --out pairs --resume
refused "pairs of unequal length" "have 2 and 3" run threshold.lua --set n=1..3 --set limit=5,6 --pair n,limit
refused "a pair twice" "limit=5 n=1 is there twice" run threshold.lua --set n=1,1 --set limit=5,5 --pair n,limit

cluster=(run cluster.lua --set "members=2,3,4" --pcap h1 --no-report)
atmcast "${cluster[@]}" --seeds 6 --out six
atmcast "${cluster[@]}" --seeds 2 --out grown
kept=$(sql grown 'SELECT wall_s FROM runs')
atmcast "${cluster[@]}" --seeds 6 --out grown --resume
is "a sweep that grew from 2 to 6 seeds is one of 6" "$status $(contents grown)" "0 $(contents six)"
is "with its definition" "$(sql grown 'SELECT * FROM sweep')" "$(sql six 'SELECT * FROM sweep')"
ok "and its captures" diff -r grown/pcap six/pcap
is "no run was made again" "$(sql grown 'SELECT wall_s FROM runs WHERE seed <= 2')" "$kept"
refused "seeds are not taken away" "the seeds differ" "${cluster[@]}" --seeds 5 --out grown --resume
atmcast "${cluster[@]}" --seeds 2 --shard 1/2 --out part
refused "a shard does not grow" "merge the parts" "${cluster[@]}" --seeds 4 --shard 1/2 --out part --resume

# The first count of seeds from 5 on at which t·s/√n is within a share of the mean. t is Student's,
# from the series in Abramowitz and Stegun 26.7.5.
first_narrow() {
  sql "$1" "SELECT noise FROM results WHERE spread = $2" | awk -v share="$3" '
    { n++; sum += $1; squares += $1 * $1; f = n - 1; mean = sum / n }
    n >= 5 && (1.95996 + 2.37227 / f + 2.8225 / f^2 + 2.5559 / f^3) * sqrt((squares - n * mean^2) / f / n) <= share * mean { print n; exit }'
}
seeds() { sql "$1" 'SELECT count(*) FROM results GROUP BY spread' | xargs; }
noisy=(run threshold.lua --set "spread=0,3,60" --no-report)
atmcast "${noisy[@]}" --seeds 25 --out all
atmcast "${noisy[@]}" --seeds 16 --precision noise=4% -j 1 --out narrow
is "--precision gives each combination the seeds that it needs" "$(seeds narrow)" "5 $(first_narrow all 3 0.04) 16"
has_line "and says where they did not suffice" "$out" 'not reached: spread=60 has ±[0-9.]+% from 16 seeds\.$'
atmcast "${noisy[@]}" --seeds 16 --precision noise=4% -j 6 --out wide
is "at any -j" "$(contents wide)" "$(contents narrow)"
atmcast "${noisy[@]}" --seeds 25 --precision noise=3.5% --out narrow --resume
is "it can be tightened afterwards" "$(seeds narrow)" "5 $(first_narrow all 3 0.035) 25"
atmcast "${noisy[@]}" --seeds 25 --out narrow --resume
is "or dropped" "$(contents narrow)" "$(contents all)"
run --set spread=0 --precision noise=0.5
has "a margin in the metric's unit" "$out" "±0.5 for noise is reached"
refused "an unknown metric" "did you mean 'noise'" run threshold.lua --precision nois=5% --no-report
refused "no margin" "expected METRIC=5%" run threshold.lua --precision noise
refused "with shards" "not --shard" run threshold.lua --precision noise=5% --shard 1/2

rm cluster.lua
atmcast repeat six --run 9 --set members=3,5 --out again --force --no-report
is "repeat --set changes one run, and keeps its seed" "$status $(column 'members, seed' again)" "0 3|3 5|3"
has "it compares the runs that the original has too" "$out" "original's: 1 of 1"
atmcast repeat six --run 9 --set members=5 --out again --force --no-report
has "and says if there are none" "$out" "so none was compared"
refused "an unknown parameter" "did you mean 'members'" repeat six --set member=3 --out again --force
