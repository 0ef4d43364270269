#!/usr/bin/env bash
# Each kind of plot, its numbers and its files.
source "$(dirname "$0")/_tap.sh"
work_with numbers.lua
cat >>numbers.lua <<'LUA'
local link = sim.link(sim.switch("a"), sim.switch("b"))
sim.run_until(2)
sim.fault.cut(link, { duration = 1 })
sim.record("level", sim.seed)
sim.run_until(4)
sim.record("level", 10)
sim.run_until(5)
sim.record("late_s", sim.seed - 1)
sim.plot { name = "lines", kind = "lines", x = "kind", y = "height", log_y = true }
sim.plot { name = "bars", kind = "bars", y = "wait_s", where = { kind = "low" } }
sim.plot { name = "kinds", x = "kind", y = "wait_s" }
sim.plot { name = "parts", kind = "bars", y = { "height", "level" }, stacked = true }
sim.plot { name = "piles", x = "kind", y = { "height", "level" }, stacked = true }
sim.plot { name = "spread", kind = "distribution", y = "wait_s", where = { kind = "low" } }
sim.plot { name = "zeros", kind = "distribution", y = "late_s", log_x = true }
sim.plot { name = "course", x = "time", y = "level" }
LUA
texts() { xmllint --xpath '//*[local-name() = "text"]//text()' "$1" | xargs; }
rounded() { awk -F, 'NR > 1 { printf "%s %.4g %.3g %.3g %.3g %s %s\n", $1, $2, $3, $4, $5, $6, $7 }' "$1"; }

atmcast run numbers.lua --seeds 4 --out all
is "all kinds are drawn" "$status$err" 0
for plot in lines bars parts piles spread course; do
  is "$plot comes as SVG, PDF and PNG" \
    "$(xmllint --xpath 'local-name(/*)' all/$plot.svg) $(head -c 4 all/$plot.pdf) $(head -c 4 all/$plot.png | tail -c 3)" "svg %PDF PNG"
done
# 1 to 4 have a deviation of 1.291, and t is 3.182 for three degrees of freedom: ± 2.054.
is "lines have means and intervals" "$(rounded all/lines.csv | xargs)" "1 1 2.5 0.446 4.55 4 0 1 2 25 4.46 45.5 4 0"
is "bars leave NULL out of the mean" "$(rounded all/bars.csv)" "1 1 0.002 -0.000484 0.00448 3 1"
has "and count it" "$(texts all/bars.svg)" "1 never"
has "names along x get bars" "$(texts all/kinds.svg)" "1 never"
has "axes have a fitting unit" "$(texts all/bars.svg)" "Wait (ms)"
is "a distribution counts runs that never end" "$(tail -n +2 all/spread.csv | cut -d, -f1-5 | xargs)" \
  "1,0.001,0.25,1, 1,0.002,0.5,2, 1,0.003,0.75,3, 1,,1,4,"
has "and draws them" "$(texts all/spread.svg)" "never: 1 of 4"
has_line "a log axis makes room for 0" "$(texts all/zeros.svg)" '(^| )0 '
is "a series follows the samples, in steps" "$(rounded all/course.csv | grep ^1 | cut -d' ' -f2,3 | xargs)" \
  "2 2.5 4 2.5 4 10 5 10"
has_line "with a curve for a parameter that it does not name" "$(texts all/course.svg)" 'low .*high'
has "and marks the fault" "$(texts all/course.svg)" "cut"

sed 's/^set title .*/set title "Restyled"/; s/"lines.svg"/"mine.svg"/' all/lines.gp >all/mine.gp
(cd all && gnuplot mine.gp)
has "a copy of the script restyles a plot" "$(texts all/mine.svg)" Restyled

capture env PATH=/nonexistent "$ATMCAST" run numbers.lua --out bare
has "missing gnuplot is status 3" "$status $err" "3 atmcast: gnuplot is not installed"
is "and the trace is kept" "$(sql bare 'SELECT count(*) FROM runs')" 2
mkdir old
# shellcheck disable=SC2016 # for the script
printf '#!/bin/sh\n[ "$1" = --version ] && echo gnuplot 5.2 patchlevel 8\n' >old/gnuplot
chmod +x old/gnuplot
capture env PATH="$PWD/old" "$ATMCAST" report bare
has "an old one is named" "$status $err" "3 atmcast: the plots need gnuplot 5.4 or later, and this is gnuplot 5.2"

echo 'require("atmcast").plot { name = "p", y = "hieght" } require("atmcast").record("height", 1)' >typo.lua
refused "a misspelt metric" "typo.lua:1: sim.plot: unknown metric 'hieght'; did you mean 'height'?" run typo.lua --out typo
