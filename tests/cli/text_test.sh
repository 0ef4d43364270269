#!/usr/bin/env bash
# Users' text is shown as typed, and is never run or used as a path.
source "$(dirname "$0")/_tap.sh"
work_with

cat >"it's #1.lua" <<'LUA'
-- <script>alert(0)</script>
local sim = require "atmcast"
local p = sim.params {
  ['na"me'] = sim.sweep { "a_b^{c}", "`touch run`", "<script>alert(1)</script>", "=1+1", "Ωμέγα",
                          [[it's "5%" @x \n $(touch run), # TODO]] },
  status = "shadowed",
}
local name = p['na"me']
sim.fault.crash(sim.switch(name))
sim.record([[x'"; DROP TABLE runs; --]], 1)
sim.expect(not name:find("TODO"), "</pre><b>]]>\1\255 # SKIP")
sim.plot { name = "../`touch run`", x = 'na"me', y = "sent", title = "`touch run` a_b <i> &#x; &lt; \\U+41" }
sim.plot { name = "legend", kind = "distribution", y = "sent" }
LUA
# shellcheck disable=SC2016
names=('a_b^{c}' '`touch run`' '<script>alert(1)</script>' '=1+1' 'Ωμέγα' 'it'\''s "5%" @x \n $(touch run), # TODO')
text_of() { xmllint --xpath 'string(/)' "$1"; }

LC_ALL=C atmcast run "it's #1.lua" --out out
summary=$out
command=$(sed -n 's/^  repeat with: //p' <<<"$err")
is "SQL has the names as typed" "$(sql out 'SELECT "na""me" FROM results')" "$(printf '%s\n' "${names[@]}")"
is "and a column for each, whatever its name" \
  "$(sql out "SELECT status, status_2, \"x'\"\"; DROP TABLE runs; --\" FROM results WHERE run = 1")" "ok|shadowed|1"
for name in "${names[@]}"; do
  label=${name//#/}
  has "the summary shows $label" "$summary" "$name"
  has "so does a legend" "$(text_of out/legend.svg)" "$name"
  has "and an axis" "$(text_of out/____touch_run_.svg)" "$name"
done
has "and a title" "$(text_of out/____touch_run_.svg)" $'`touch run` a_b <i> &\xe2\x81\xa0#x; &lt; \\U+41' # with a word joiner
has "CSV defuses a formula" "$(<out/legend.csv)" ",'=1+1"
has "and quotes commas and quotes" "$(<out/____touch_run_.csv)" ',"it'\''s ""5%""'
lacks "HTML has no script" "$(<out/report.html)" "<script"
has "but its text" "$(<out/report.html)" "&lt;script&gt;alert(1)&lt;/script&gt;"
ok "and is valid UTF-8" iconv -f UTF-8 -t UTF-8 -o /dev/null out/report.html

eval "$command --no-report --out again"
is "the printed command survives a shell" "$(sql again 'SELECT "na""me" FROM results')" "${names[5]}"

atmcast test "it's #1.lua" --junit junit.xml
has_line "TAP takes no name for a directive" "$out" '^not ok 6 - it.s \\#1.lua .*\\# TODO$'
is "JUnit has the name as typed" "$(xmllint --xpath 'string(//testcase[6]/@name)' junit.xml)" "it's #1.lua na\"me=${names[5]}"
is "nothing was run, and nothing written outside" "$(find . -name run; echo *)" "again it's #1.lua junit.xml out results"
