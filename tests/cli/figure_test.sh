#!/usr/bin/env bash
# atmcast plot, and the form of figures: ranges, ticks, looks, size, panels and print.
source "$(dirname "$0")/_tap.sh"
work_with contest.lua format1
sed -i '/^for _, name in ipairs/,$d' contest.lua
echo 'sim.plot { name = "tie", x = "n", y = "tie", by = "arch" }' >>contest.lua

texts() { xmllint --xpath '//*[local-name() = "text"]//text()' "$1" | sed 's/\xc2\xa0/ /g' | tr -s '[:space:]' ' '; }
plot() { atmcast plot out --name "$@"; }
# look SCRIPT NAME: the colour and marker of that entry in the legend.
look() { sed -n "s/.*keyentry.*\"\(#.*\)\" pointtype \([0-9]*\) .* title \"$2[ \"].*/\1 \2/p" "$1"; }

atmcast run contest.lua --seeds 2 --out out
has "curves that coincide are labelled as equal" "$(texts out/tie.svg)" "hms (= mcs)"
is "and the lower one is wider" "$(grep -oP 'x\(\K[23](?=.*with lines )|with lines .*linewidth \K[0-9.]+' out/tie.gp | xargs)" \
  "1.80 2 2.90 3 1.80"
has "a default title is in words" "$(texts out/tie.svg)" "Tie by n"

echo '# edited' >>out/tie.gp
plot ratio --x n --y ratio --by arch
is "plot adds a figure" "$status$err $(echo out/ratio.*)" "0 out/ratio.csv out/ratio.gp out/ratio.pdf out/ratio.png out/ratio.svg"
is "and leaves the others' files alone" "$(tail -1 out/tie.gp)" "# edited"
has "an axis fits 0.987 to 1" "$(texts out/ratio.svg)" "0.988 0.99 0.992 0.994 0.996 0.998 1 1 2 4 8"
rm out/ratio.* out/report.html
atmcast report out
is "the report keeps it, after the scenario's" "$(grep -oP '<figure id="plot-\K[a-z]+' out/report.html | xargs)" "tie ratio"
plot dots --y ratio --where n=8
has "bars that would all look alike become dots on such an axis" "$(texts out/dots.svg)" \
  "0.996 0.998 1 mesh mcs hms"
lacks "and are no bars" "$(<out/dots.gp)" "with boxes"

edited() { (cd out && sed "$2; s/\"$1.svg\"/\"mine.svg\"/" "$1.gp" >mine.gp && gnuplot mine.gp && texts mine.svg); }
has "edited ranges get fitting ticks" "$(edited ratio 's/^set yrange.*/set yrange [0.5:1]/; s/^set xrange.*/set xrange [0:30]/')" \
  "0.5 0.6 0.7 0.8 0.9 1 0 5 10 15 20 25 30"
plot log --x n --y winner --log-y
has "also on a log axis" "$(edited log 's/^set yrange.*/set yrange [1:10000]/')" "1 10 100 1000 10000 "

plot cut --x n --y crossing_s --y-range 0..500ms --x-range ..6
has "a range may have a unit" "$(texts out/cut.svg)" "0 100 200 300 400 500 "
has "and what lies outside is counted" "$(texts out/cut.svg)" "Outside the axes' ranges: 12 points."
plot cut --like cut --force --y-range 0..100 --title Again
is "--like and --force change a plot" "$(grep -E '^set [xy]range' out/cut.gp | cut -d: -f2 | xargs)" "6] 100]"

is "the CSV has each parameter, after the columns that it had" "$(head -2 out/ratio.csv | xargs)" \
  "series,n,mean,low,high,runs,nulls,curve,metric,arch 1,1,0.998375,0.998375,0.998375,2,0,mesh,ratio,mesh"
is "also one that the plot holds fixed" "$(cut -d, -f10- out/dots.csv | xargs)" \
  "metric,arch,n ratio,mesh,8 ratio,mcs,8 ratio,hms,8"

plot panels --x n --y winner,crossing_s --panels metric,arch --columns 3
is "panels are drawn" "$status$err $(grep -c '^set origin' out/panels.gp)" "0 6"
is "those of one metric share their axis" "$(grep '^set yrange' out/panels.gp | uniq -c | awk '{ print $1 }' | xargs)" "3 3"
is "each has rows of its own" "$(tail -n +2 out/panels.csv | cut -d, -f1,9,10 | uniq | xargs)" \
  "1,winner,mesh 2,winner,mcs 3,winner,hms 4,crossing_s,mesh 5,crossing_s,mcs 6,crossing_s,hms"
has "their ticks follow an edit too" "$(edited panels 's/^set yrange.*/set yrange [0:3000]/')" "2000 2500 3000"

size() { xmllint --xpath 'concat(/*/@width, " ", /*/@height)' "$1"; }
plot sized --like tie --width 5in --height 10.16cm
is "a size, at 96 pixels an inch" "$(size out/sized.svg)" "480 384"
plot paper --like tie --print
is "print is 8.5 cm wide" "$(size out/paper.svg | cut -d' ' -f1)" 321
lacks "and leaves the title to a caption" "$(texts out/paper.svg)" "Tie by n"

atmcast run contest.lua --set arch=mine,hms-pruned,hms,mcs --out second
atmcast run contest.lua --set arch=other,mcs,hms-pruned,mine --out third
is "four architectures have four looks" "$(for name in mine hms-pruned hms mcs; do look second/tie.gp $name; done | sort -u | wc -l)" 4
for name in mcs hms-pruned mine; do
  is "$name keeps its look in other company" "$(look third/tie.gp $name)" "$(look second/tie.gp $name)"
done
has "and as a bar" "$(grep -F "\$2 == 2" out/dots.gp)" "$(look second/tie.gp mcs | cut -d' ' -f1)"

before=$(sql out 'SELECT * FROM plots')
refused "a name that is taken" "has a plot named 'tie' already; --force" plot out --name tie --y winner
refused "a misspelt metric" "did you mean 'winner'" plot out --name bad --y winer
refused "a misspelt value" "--where arch=mseh: unknown value 'mseh'; did you mean 'mesh'" plot out --name bad --y tie --where arch=mseh
refused "a misspelt plot" "did you mean 'ratio'" plot out --name bad --like ratoi
refused "a misspelt panel" "did you mean 'arch'" plot out --name bad --y tie --panels ach
refused "a range that runs backwards" "2, is not below its second, 1" plot out --name bad --y tie --y-range 2..1
refused "a range in another unit" "is in s, but 'tie' is a plain number" plot out --name bad --y tie --y-range 0..1ms
refused "0 on a log axis" "only values above 0" plot out --name bad --y tie --log-y --y-range 0..1
refused "a range of names" "this axis has names" plot out --name bad --x arch --y tie --x-range 1..2
refused "a width with no unit" "such as '8.5cm'" plot out --name bad --y tie --width 8.5
refused "a height that leaves no room" "option 'height': at this width" plot out --name bad --like tie --width 5cm --height 4cm
refused "no metric" "needs --name, and --y or --like" plot out --name bad
is "none of which changes the trace" "$(sql out 'SELECT * FROM plots')" "$before"

echo 'local sim = require "atmcast" sim.record("a", -1) sim.record("b", 4) sim.record("c", -2) sim.record("d", 8)
  sim.plot { name = "signs", y = { "a", "b", "c", "d" }, stacked = true }' >signs.lua
atmcast run signs.lua --out signs
is "bars below 0 have a stack of their own, and so hide none" \
  "$(cd signs && gnuplot signs.gp -e 'set table "boxes"; replot' && awk '$1 == 1 { print $5 ".." $6 }' boxes | xargs)" \
  "0..-1 0..4 -1..-3 4..12"

atmcast run contest.lua --seeds 3 --resume --out out
is "a sweep that grows keeps its added plots" "$status $(tail -1 out/ratio.csv | cut -d, -f6)" "0 3"

# shellcheck disable=SC2016 # Markdown's fences
sed -n '/^```sh$/,/^```$/{/^```/!p}' "$root/docs/plots.md" | sed '1s/$/ --no-report --trace summary/' >page.sh
is_sanitized || is "the manual's commands work" \
  "$(PATH=${ATMCAST%/*}:$PATH bash -e page.sh 2>&1 | grep -c '^Plot:')" 3

atmcast plot format1/own --name more --y sent
is "a trace of format 1 takes a plot, and keeps its format" "$status$err $(sql format1/own 'PRAGMA user_version')" "0 1"
