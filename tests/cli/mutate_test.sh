#!/usr/bin/env bash
# scripts/mutate changes what its manual says, and nothing else. Judging a sample takes too long here.
source "$(dirname "$0")/_tap.sh"
work_with

cat >small.c <<'C'
static const bool table[] = {true, 1 + 1};

static void step(Thing *thing, int n)
{
    int local = -n; /* a == b */

    g_assert(n == 1);
    agent_note(thing->agent, "a == b;");
    local = 2;
    if (thing->is_up)
        thing->count = local + 1;
    switch (n) {
    case ONE:
        stop(thing, n != 2);
    }
    g_free(thing);
}

static bool holds(const World *world, GError **error)
{
    return true;
}
C
capture lua5.4 "$root/scripts/lib/draw_mutants.lua" 1 99 . small.c
is "the sites of a small file" "$(cut -f 3- --output-delimiter ' ' <<<"$out")" \
  "10 condition thing->is_up => !(thing->is_up)
11 store thing->count = local + 1 => (void)0
11 arithmetic local + 1 => local - 1
14 call stop(thing, n != 2) => (void)0
14 comparison n != 2 => n == 2"
is "a mutant differs in its place alone" "$(diff small.c 3.c | grep '^>')" \
  ">         thing->count = local - 1;"
has "probes nest" "$(<probe-1.c)" \
  "(mutant_reached(2), thing->count = (mutant_reached(3), local + 1));"

cd "$root" || exit
sample() { scripts/mutate --list --size 5 models/mcs "$@" 2>/dev/null; }
is "a sample has its size and its folder" "$(sample | grep -c $'\tmodels/mcs/')" 5
is "a seed gives one sample" "$(sample --seed 2)" "$(sample --seed 2)"
ok "another seed gives another" test "$(sample --seed 2)" != "$(sample --seed 3)"
expect_match "a size of 0 is refused" "*--size takes a number from 1*status 2" \
  "$(outcome scripts/mutate --size 0)"
expect_match "other code is refused" "*'sim/core' is not in models*status 2" \
  "$(outcome scripts/mutate sim/core)"
