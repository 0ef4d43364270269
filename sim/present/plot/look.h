/* Colours and markers. An architecture's depend on its name alone, and so hold in every study. */
#pragma once

#include "sim/host/protocol.h"
#include "sim/study/sweep.h"

typedef struct {
    uint32_t colour; /* 0xRRGGBB */
    int marker;      /* gnuplot's point type */
    guint texture;   /* picks the dashes, and the hatching in print; 0 is solid */
    guint repeat;    /* earlier curves of its panel that have this colour */
} Look;

typedef struct {
    const Sweep *sweep;
    int parameter;         /* the one that names architectures, or -1 */
    GArray *architectures; /* of Look, by its values */
} Looks;

/* The parameter is `arch`, or else the first with a value that the protocols know as one. */
int looks_find_parameter(Protocols protocols, const Sweep *sweep);

Looks *looks_new(Protocols protocols, const Sweep *sweep);
void looks_free(Looks *looks);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Looks, looks_free)

Look looks_of_architecture(const Looks *looks, uint64_t combination);

/* For the curves of anything else. In a study of architectures it avoids the colours of those. */
Look looks_of_other(const Looks *looks, guint index);
