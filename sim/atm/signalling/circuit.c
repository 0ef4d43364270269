/* Circuits: the identity and terms that all the legs of one call share. */
#include "sim/atm/signalling/state.h"
#include "sim/atm/uni.h"

Circuit *circuit_new(const Node *root, bool multipoint, VcRole role, const Traffic *traffic)
{
    Circuit *circuit = g_rc_box_new(Circuit);

    *circuit = (Circuit){
        .number = ++root->network->signalling->circuits_made,
        .multipoint = multipoint,
        .role = role,
        .traffic = *traffic,
        .root = root,
        .life = life_begin(root->network),
    };
    list_init(&circuit->leaves);
    return circuit;
}

void circuit_ref(const Circuit *circuit)
{
    g_rc_box_acquire((Circuit *)circuit);
}

void circuit_unref(const Circuit *circuit)
{
    g_rc_box_release((Circuit *)circuit);
}
