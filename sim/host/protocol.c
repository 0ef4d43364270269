#include "sim/host/protocol.h"

const char *const note_kind_names[] = {"transition", "detection", "takeover",
                                       "drop",       "count",     NULL};

const Model *protocols_find_model(Protocols protocols, const char *name, GError **error)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();

    for (; *protocols; protocols++) {
        for (const Model *const *model = (*protocols)->models; model && *model; model++) {
            if (strcmp((*model)->name, name) == 0)
                return *model;
            g_ptr_array_add(known, (void *)(*model)->name);
        }
    }
    fail_unknown(error, "model", name, (const char **)known->pdata, known->len);
    return NULL;
}

const Architecture *protocols_find_architecture(Protocols protocols, const char *name,
                                                GError **error)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();

    for (; *protocols; protocols++) {
        for (const Architecture *const *each = (*protocols)->architectures; each && *each; each++) {
            if (strcmp((*each)->name, name) == 0)
                return *each;
            g_ptr_array_add(known, (void *)(*each)->name);
        }
    }
    fail_unknown(error, "architecture", name, (const char **)known->pdata, known->len);
    return NULL;
}

const Decoder *protocols_classify(Protocols protocols, Octets frame, const char **type)
{
    for (; *protocols; protocols++) {
        for (const Decoder *const *decoder = (*protocols)->decoders; decoder && *decoder;
             decoder++) {
            *type = (*decoder)->classify(frame);
            if (*type)
                return *decoder;
        }
    }
    *type = NULL;
    return NULL;
}

GPtrArray *protocols_message_names(Protocols protocols)
{
    GPtrArray *known = g_ptr_array_new();

    for (; *protocols; protocols++) {
        for (const Decoder *const *decoder = (*protocols)->decoders; decoder && *decoder;
             decoder++) {
            g_ptr_array_add(known, (void *)(*decoder)->protocol);
            for (const char *const *type = (*decoder)->types; *type; type++)
                g_ptr_array_add(known, (void *)*type);
        }
    }
    return known;
}
