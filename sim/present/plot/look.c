#include "sim/present/plot/look.h"

#include "sim/core/hash.h"
#include "sim/study/value_codec.h"

enum { MOST_ATTEMPTS = 16 };

/* Okabe and Ito's palette for the colour-blind, less its yellow; and the spares, after Paul Tol. */
static const uint32_t colours[] = {0x0072B2, 0xD55E00, 0x009E73, 0xE69F00,
                                   0xCC79A7, 0x56B4E9, 0x000000};
static const uint32_t spare_colours[] = {0x332288, 0xC9B458, 0x882255, 0x6BB8D6,
                                         0x6B7F1A, 0x888888, 0xAA4499, 0x8C510A};

/* Open shapes, through which others show. Up to the sixth, the next type is the shape filled. */
static const int markers[] = {6, 4, 8, 10, 12, 14, 2, 1, 3};
enum { FILLABLE_MARKERS = 6 };

static Look nth_look(const uint32_t *palette, size_t size, guint index)
{
    return (Look){palette[index % size], markers[index % G_N_ELEMENTS(markers)], .texture = index};
}

/* Of the architecture that has this name, or of which it names a variant ("NAME-…"); else -1. */
static int find_family(Protocols protocols, const char *name, bool *is_variant)
{
    int family = -1, index = 0;

    *is_variant = false;
    for (; *protocols; protocols++) {
        for (const Architecture *const *known = (*protocols)->architectures; known && *known;
             known++, index++) {
            if (g_str_equal(name, (*known)->name)) {
                *is_variant = false;
                return index;
            }
            if (g_str_has_prefix(name, (*known)->name) && name[strlen((*known)->name)] == '-') {
                *is_variant = true;
                family = index;
            }
        }
    }
    return family;
}

/* Towards white, or with a share below 0 towards black. */
static uint32_t shade(uint32_t colour, double share)
{
    uint32_t shaded = 0;

    for (int shift = 0; shift < 24; shift += 8) {
        const double level = colour >> shift & 0xFF;

        shaded |= (uint32_t)(level + share * (share > 0 ? 0xFF - level : level)) << shift;
    }
    return shaded;
}

/* A variant has a shade of its family's colour, and the marker filled. */
static Look look_of_name(Protocols protocols, const char *name, guint attempt)
{
    static const double shades[] = {-0.55, 0.5, -0.35, 0.35};
    const guint hash = (guint)(hash_text(HASH_START, name) >> 40) + attempt;
    bool is_variant;
    const int family = find_family(protocols, name, &is_variant);

    if (family < 0) {
        const guint rest = hash / G_N_ELEMENTS(spare_colours);

        return (Look){spare_colours[hash % G_N_ELEMENTS(spare_colours)],
                      markers[rest % G_N_ELEMENTS(markers)], .texture = 5 + rest % 3};
    }

    Look look = nth_look(colours, G_N_ELEMENTS(colours), (guint)family);

    if (is_variant) {
        look.colour = shade(look.colour, shades[hash % G_N_ELEMENTS(shades)]);
        look.marker += family % (int)G_N_ELEMENTS(markers) < FILLABLE_MARKERS;
        look.texture = 5 + hash % 3;
    }
    return look;
}

static bool is_taken(const GArray *taken, Look look)
{
    for (guint i = 0; i < taken->len; i++) {
        const Look *other = &g_array_index(taken, Look, i);

        if (other->colour == look.colour && other->marker == look.marker)
            return true;
    }
    return false;
}

int looks_find_parameter(Protocols protocols, const Sweep *sweep)
{
    int found = sweep_find_parameter(sweep, "arch");

    for (guint i = 0; found < 0 && i < sweep->parameters->len; i++) {
        const GPtrArray *values = parameter_values(sweep->parameters->pdata[i]);

        for (guint j = 0; j < values->len; j++) {
            const Value *value = values->pdata[j];

            if (value->kind == VALUE_TEXT &&
                protocols_find_architecture(protocols, value->text->str, NULL))
                found = (int)i;
        }
    }
    return found;
}

/* Should two names of a sweep come to the same look, the later gives way. */
Looks *looks_new(Protocols protocols, const Sweep *sweep)
{
    Looks *looks = g_new(Looks, 1);

    *looks = (Looks){sweep, looks_find_parameter(protocols, sweep),
                     g_array_new(FALSE, FALSE, sizeof(Look))};
    if (looks->parameter < 0)
        return looks;

    const GPtrArray *values = parameter_values(sweep->parameters->pdata[looks->parameter]);

    for (guint i = 0; i < values->len; i++) {
        g_autofree char *name = value_show(values->pdata[i]);
        Look look = look_of_name(protocols, name, 0);

        for (guint attempt = 1; attempt < MOST_ATTEMPTS && is_taken(looks->architectures, look);
             attempt++)
            look = look_of_name(protocols, name, attempt);
        g_array_append_val(looks->architectures, look);
    }
    return looks;
}

void looks_free(Looks *looks)
{
    g_array_unref(looks->architectures);
    g_free(looks);
}

Look looks_of_architecture(const Looks *looks, uint64_t combination)
{
    return g_array_index(looks->architectures, Look,
                         sweep_choice(looks->sweep, combination, (guint)looks->parameter));
}

Look looks_of_other(const Looks *looks, guint index)
{
    return looks->parameter < 0 ? nth_look(colours, G_N_ELEMENTS(colours), index)
                                : nth_look(spare_colours, G_N_ELEMENTS(spare_colours), index);
}
