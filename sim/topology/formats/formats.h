/* The formats of topology files, told apart by their content. */
#pragma once

#include "sim/topology/formats/draft.h"

#define FORMATS_READ \
    "a topology may be GML, GraphML, node-link JSON, an edge list (such as CSV), SNDlib's native " \
    "format or REPETITA, plain or in gzip"

bool formats_read(Draft *draft, const void *octets, size_t size, GError **error);

/* Each takes text as text_decode gives it. */
bool edge_list_read(Draft *draft, const char *text, GError **error);
bool edge_dictionaries_read(Draft *draft, const char *text, GError **error);
bool gml_read(Draft *draft, const char *text, GError **error);
bool graphml_read(Draft *draft, const char *text, GError **error);
bool json_read(Draft *draft, const char *text, GError **error);
bool repetita_read(Draft *draft, const char *text, GError **error);
bool rocketfuel_read(Draft *draft, const char *text, GError **error);
bool sndlib_read(Draft *draft, const char *text, GError **error);
