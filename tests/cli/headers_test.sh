#!/usr/bin/env bash
# The headers as they are installed: each compiles, and what was written against the release builds.
source "$(dirname "$0")/_tap.sh"
work_with release listing_bus

"$root/scripts/headers/generate" include/atmcast headers.d
read -ra flags < <(pkg-config --cflags glib-2.0)
flags+=(-std=c17 -D_DEFAULT_SOURCE -Wall -Wextra -Werror -Iinclude/atmcast)
mapfile -t headers < <(find include/atmcast -name '*.h' -printf '%P\n' | sort)

# released KIND: the rows of that kind, without it
released() { sed -n "s/^$1 //p" release/interface.txt; }

is "the release had 237 headers" "$(released paths | wc -w)" 237
is "and each keeps its path" \
  "$(released paths | xargs -n 1 | sort | comm -23 - <(printf '%s\n' "${headers[@]}"))" ""

if is_sanitized; then exit; fi # the rest does not depend on the build

# GLib is most of each header's text, so it is compiled once.
mkdir single
echo '#include <glib.h>' >base.h
cc "${flags[@]}" base.h
for header in "${headers[@]}"; do echo "#include \"$header\"" >"single/${header//\//-}.c"; done
is "each compiles alone" "$(outcome cc "${flags[@]}" -include base.h -fsyntax-only single/*.c)" "status 0"
cat single/*.c >forwards.c
tac forwards.c >backwards.c
is "and all together, in either order" \
  "$(outcome cc "${flags[@]}" -fsyntax-only forwards.c backwards.c)" "status 0"

# The names that HEADER declared, or brought in through its includes.
released_names() {
  awk -v header="$1" '
    function list(name,    parts, i) {
      if (seen[name]++) return
      print words["declares", name]
      for (i = split(words["includes", name], parts, " "); i > 0; i--) list(parts[i])
    }
    { for (i = 3; i <= NF; i++) words[$1, $2] = words[$1, $2] " " $i }
    END { list(header) }' release/interface.txt | tr ' ' '\n' | grep . | sort -u
}

# An empty glib.h is quicker to read, and lends no names.
mkdir empty
touch empty/glib.h
for header in $(released declares | cut -d ' ' -f 1 | uniq); do
  cc -E -dD -P -Iempty -Iinclude/atmcast "single/${header//\//-}.c" | tr -cs '[:alnum:]_' '\n' |
    sort -u | comm -13 - <(released_names "$header") | sed "s|^|$header: |"
done >lost.txt 2>&1
is "each header of the C interface keeps its names" "$(<lost.txt)" ""

# Members are in their old order, and the last is in its old place, so none has come between.
{
  cat forwards.c
  echo 'int main(void) {'
  released members | awk '{
    values = ""
    for (i = 2; i < NF; i++) {
      printf "g_assert(offsetof(%s, %s) < offsetof(%s, %s));\n", $1, $i, $1, $(i + 1)
      values = values "{0}, "
    }
    last = "a" $1 "." $NF ($NF == "traffic" ? ".service" : "")
    printf "static %s a%s = {%s{(__typeof__(%s))1}};\n", $1, $1, values, last
    printf "g_assert(%s);\n", last
  }'
  echo '}'
} >members.c
build=$(dirname "$ATMCAST")
read -ra libraries < <(pkg-config --libs "$build/meson-private/atmcast.pc")

# build PROGRAM ARGUMENT…
build() { cc "${flags[@]}" -o "$1" "${@:2}" -L"$build" "${libraries[@]}"; }

ok "descriptors without designators compile" build members -w members.c
ok "and mean what they did" ./members

ok "the released example builds, unchanged" build released-bus release/bus/{bus,main}.c
has "and passes its test" "$(outcome ./released-bus test release/bus/bus_test.lua)" $'1 passed, 0 failed\nstatus 0'

ok "a protocol that lists its groups builds" build listing-bus "$root/tests/cli/fixtures/listing_bus/main.c"
has "and the routers heed its list" "$(outcome ./listing-bus test listing_bus/routed.lua)" $'1 passed, 0 failed\nstatus 0'
