#include "sim/atm/traffic.h"

#include "sim/atm/frame.h"
#include "sim/core/units.h"

#include <math.h>

enum { LARGEST_FIELD = 0xFFFFFF }; /* the traffic descriptor's fields have 24 bits */

uint32_t traffic_cell_rate(double rate_bps)
{
    return (uint32_t)MIN(ceil(rate_bps / CELL_BITS), LARGEST_FIELD);
}

/* A number counts cells a second; a rate with a unit is in bits of 53-octet cells. */
static bool parse_cell_rate(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                            GError **error)
{
    const Option count = {.type = OPTION_COUNT, .min = 1, .max = LARGEST_FIELD};
    double rate_bps;

    if (!value || value->kind != VALUE_TEXT || !strpbrk(value->text->str, "bBkKmMgG-"))
        return OPTION_COUNT->parse(&count, value, field, error);
    if (!units_parse_rate(value->text->str, &rate_bps, error))
        return false;

    const Value cells = {VALUE_NUMBER, .number = ceil(rate_bps / CELL_BITS)};

    return OPTION_COUNT->parse(&count, &cells, field, error);
}

static const OptionType cell_rate = {"cells a second, or a rate such as '2Mbps'", parse_cell_rate,
                                     NULL};
static const char *const service_names[] = {"ubr", "cbr", "vbr", NULL};
static const char *const policing_names[] = {"discard", "tag", NULL};

const Option traffic_options[] = {
    {"service", OPTION_CHOICE, offsetof(Traffic, service), .required = true,
     .choices = service_names, .help = "best effort, constant or variable bit rate"},
    {"pcr", &cell_rate, offsetof(Traffic, pcr), .help = "peak cell rate"},
    {"scr", &cell_rate, offsetof(Traffic, scr), .help = "sustainable cell rate, for VBR"},
    {"mbs", OPTION_COUNT, offsetof(Traffic, mbs), .min = 1, .max = LARGEST_FIELD,
     .help = "most cells in a row at the peak rate, for VBR"},
    {"policing", OPTION_CHOICE, offsetof(Traffic, policing), .fallback = "discard",
     .choices = policing_names, .help = "what the first switch does to cells beyond the contract"},
    {"unshaped", OPTION_BOOL, offsetof(Traffic, unshaped), .fallback = "false",
     .help = "the source sends at its link's rate, whatever it has promised"},
    {0},
};

static bool parse_traffic(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                          GError **error)
{
    Traffic *traffic = field;

    if (!options_parse(traffic_options, value, traffic, error))
        return false;
    if (traffic->service == SERVICE_UBR && (traffic->pcr || traffic->scr || traffic->mbs))
        return fail_input(error, "'ubr' takes no rates");
    if (traffic->service == SERVICE_CBR && (!traffic->pcr || traffic->scr || traffic->mbs))
        return fail_input(error, "'cbr' takes a 'pcr', and no 'scr' or 'mbs'");
    if (traffic->service == SERVICE_VBR && (!traffic->pcr || !traffic->scr || !traffic->mbs))
        return fail_input(error, "'vbr' takes a 'pcr', an 'scr' and an 'mbs'");
    if (traffic->scr > traffic->pcr)
        return fail_input(error, "'scr' (%u) is above 'pcr' (%u)", traffic->scr, traffic->pcr);
    return true;
}

const OptionType option_type_traffic = {"a traffic descriptor", parse_traffic, NULL};
