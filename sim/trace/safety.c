#include "sim/trace/safety.h"

#include "sim/atm/cells.h"
#include "sim/atm/signalling.h"

static bool cells_are_conserved(const World *world, GError **error)
{
    return cells_check(world->network, error);
}

static bool tables_match_calls(const World *world, GError **error)
{
    return signalling_check(world->network, error);
}

const Invariant built_in_invariants[] = {
    {"cells_conserved", INVARIANT_SAFETY, cells_are_conserved,
     "every cell that a port took has arrived, is lost or is on its way"},
    {"tables_match_calls", INVARIANT_SAFETY, tables_match_calls,
     "switch tables, labels and reserved bandwidth are those of the calls"},
    {"packet_intact", INVARIANT_SAFETY, NULL,
     "no agent hands up a damaged packet; one in 16 is read whole, the others' length only"},
    {"no_echo", INVARIANT_SAFETY, NULL,
     "no agent hands up a packet that it sent itself, unless it has registered afresh since"},
    {"outage", INVARIANT_SAFETY, NULL,
     "under sim.watch, a member misses packets for no longer than its protocols promise"},
    {"doubling", INVARIANT_SAFETY, NULL, "likewise, it gets packets twice for no longer"},
    {"leak", INVARIANT_SAFETY, NULL, "likewise, a host that has left gets packets for no longer"},
    {"reserved", INVARIANT_SAFETY, NULL,
     "a member's reservation is granted in the time that sim.watch allows"},
    {"storm", INVARIANT_SAFETY, NULL,
     "no host repeats a call or a control message faster than sim.watch allows"},
    {"delivery", INVARIANT_CONVERGENCE, NULL, "each active sender reaches every live member"},
    {"no_duplicates", INVARIANT_CONVERGENCE, NULL, "each packet arrives once"},
    {"no_unwanted", INVARIANT_CONVERGENCE, NULL,
     "no packet reaches a host that has not joined, unless its protocol is meant to send it there"},
    {0},
};

static void evaluate(const World *world, const Invariant *invariant, InvariantKind kind,
                     Value *failures)
{
    for (; invariant && invariant->name; invariant++) {
        g_autoptr(GError) error = NULL;

        if (invariant->kind == kind && invariant->check && !invariant->check(world, &error))
            value_set(failures, invariant->name, value_text(error->message));
    }
}

Value *invariants_evaluate(const World *world, InvariantKind kind)
{
    Value *failures = value_table();

    evaluate(world, built_in_invariants, kind, failures);
    for (Protocols each = world->protocols; *each; each++) {
        if ((*each)->invariants && world_runs_protocol(world, *each))
            evaluate(world, (*each)->invariants, kind, failures);
    }
    return failures;
}

void safety_check(World *world)
{
    g_autoptr(Value) failures = invariants_evaluate(world, INVARIANT_SAFETY);

    for (guint i = 0; i < failures->fields->len; i++) {
        const Value *failure = failures->fields->pdata[i];

        world_violate(world, failure->name, "%s", failure->text->str);
    }
}
