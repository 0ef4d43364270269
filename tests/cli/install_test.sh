#!/usr/bin/env bash
# What `meson install` leaves, moved elsewhere; and docs/new-protocol.md, followed against that.
# shellcheck disable=SC2016 # dollars and backquotes that are text
source "$(dirname "$0")/_tap.sh"
work_with

build=$(dirname "$ATMCAST")
"$ATMCAST" --man >atmcast.1
capture groff -man -ww -Tutf8 -P-cbou -rLL=200n atmcast.1
is "the man page is clean roff" "$status$err" 0
has "with each command's options" "$out" "--pcap HOST[,HOST...]"
has "backslashes" "$out" '\, is a comma'
has "and examples" "$out" "atmcast merge --out whole parts/*"
if is_sanitized; then exit; fi

[[ -e $build/atmcast.1 ]] || ninja -C "$build" atmcast.1 >/dev/null
ninja -C "$build" scripts/headers/atmcast >/dev/null
ok "meson installs" meson install -C "$build" --no-rebuild --quiet --destdir "$work/stage"
mv "$(dirname "$(find stage -name bin)")" moved
PATH=$work/moved/bin:$PATH
ok "the man page" test -s moved/share/man/man1/atmcast.1
for part in scenarios dissector annotations slurm examples docs; do
  capture command atmcast where $part
  expect_match "it finds its own $part" "0 $(pwd -P)/moved/share/atmcast/*" "$status $out"
done
refused "an unknown part" "did you mean 'dissector'?" where disector

# The functions are checked in tests/unit/script_test.c.
options=$("$ATMCAST" describe --markdown | awk -F ' *[|] *' '
  /^## / { wanted = $0 ~ /Calls|Faults/ } wanted && /^[|] `?[a-z_]+`? [|]/ { print $2 }' | tr -d '`' | sort -u)
has "the calls have options" "$options" clear_after
is "and the annotations name each" \
  "$(sed -n 's/^---@field \([a-z_]*\).*/\1/p; $a option' moved/share/atmcast/scripts/lua/atmcast.lua |
    sort -u | comm -13 - <(echo "$options") | xargs)" ""

# shellcheck source=scripts/completion/atmcast.bash
source moved/share/bash-completion/completions/atmcast
# completes NAME EXPECTED WORD…
completes() {
  COMP_WORDS=(atmcast "${@:3}") COMP_CWORD=$(($# - 2))
  _atmcast moved/bin/atmcast "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
  is "bash completes $1" "${COMPREPLY[*]}" "$2"
}
touch 'my $(study).lua' my.txt
completes "commands" "report repeat" rep
completes "options" "--seed --seeds" run compare --see
completes "bundled scenarios, after a switch too" compare run --force comp
completes "files as they are named" 'my $(study).lua' test my
completes "parameters" members= run compare --set mem
completes "levels" "control cells" run compare --trace c
completes "nothing for a number" "" run compare -j ''
completes "folders" moved chart mo
completes "models" mars_client describe mars_c

description=$(find "$work/moved" -name atmcast.pc)
sed -i "s|^prefix=.*|prefix=$work/moved|" "$description"
sed -n '/^```sh$/,/^```$/{/^```/!p}' "$root/docs/new-protocol.md" >steps.sh
capture env PKG_CONFIG_PATH="${description%/*}:${PKG_CONFIG_PATH:-}" bash -e steps.sh
is "the example builds outside the tree, and passes its test" "$status$err" 0
has_line "its options are described" "$out" '^ +hello_interval +5s '
is "it runs in a bundled study, on five VCs for four members" \
  "$(sql bus/both "SELECT status, data_vcs FROM results WHERE arch = 'bus'")" "ok|5"
has "its messages are decoded" "$(<bus/both/charts/run-2.svg)" "client=h1"
capture bus/atmcast-bus run chaos --set sync=scsp --set arch=earth --no-report --out all
is "it has the built-in protocols that the studies name" "$status$err" 0
