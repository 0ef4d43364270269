#!/usr/bin/env bash
# The README's example runs, and the manual's links lead somewhere.
source "$(dirname "$0")/_tap.sh"
work_with

# shellcheck disable=SC2016 # Markdown's fences
sed -n '/^```lua$/,/^```$/{/^```/!p}' "$root/README.md" >study.lua
atmcast run study.lua --set members=4 --out out --no-report
is "the README's scenario runs" "$status$err" 0
is "and its mesh has N(N-1) leaves" "$(sql out "SELECT data_leaves FROM results WHERE arch = 'mesh'")" 12

anchors() {
  sed -n 's/^#\+ //p' "$1" | tr '[:upper:] ' '[:lower:]-' | tr -cd 'a-z0-9_\n-'
}

broken_links() {
  local page link target
  for page in "$root"/*.md "$root"/docs/*.md; do
    while read -r link; do
      target=${page%/*}/${link%%#*}
      if [[ $link == \#* ]]; then target=$page; fi
      if [[ ! -e $target ]] || { [[ $link == *#* ]] && ! grep -qxF "${link#*#}" <<<"$(anchors "$target")"; }; then
        echo "${page#"$root/"}: $link"
      fi
    done < <(grep -oE '\]\([A-Za-z0-9_./#-]+\)' "$page" | tr -d ']()')
  done
}

unlisted_pages() {
  local page
  for page in "$root"/docs/*.md; do
    grep -qF "(docs/${page##*/})" "$root/README.md" || echo "${page##*/}"
  done
}

is "no link is broken" "$(broken_links)" ""
is "the README lists every page" "$(unlisted_pages)" ""
