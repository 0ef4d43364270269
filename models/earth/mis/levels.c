#include "models/earth/mis/levels.h"

#include "models/rsvp/rsvp.h"
#include "sim/atm/frame.h"

#include <math.h>

static Tspec with_rate(const Tspec *tspec, float rate)
{
    Tspec changed = *tspec;

    changed.rate = rate;
    changed.peak = MAX(tspec->peak, rate);
    return changed;
}

/* Generating. */

static bool parse_rates(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                        GError **error)
{
    static const Option each = {.type = OPTION_RATE, .min = 8, .max = 1e12};
    const size_t count = option_item_count(value);
    Levels *levels = field;

    if (count == 0 || count > INTSERV_MAX_LEVELS)
        return fail_input(error, "expected from 1 to %d rates, got %zu", INTSERV_MAX_LEVELS, count);
    for (size_t i = 0; i < count; i++) {
        double rate_bps = 0;

        if (!OPTION_RATE->parse(&each, option_item(value, i), &rate_bps, error))
            return false;
        levels->tspecs[i].rate = (float)(rate_bps / 8);
        if (i > 0 && !rate_exceeds(levels->tspecs[i].rate, levels->tspecs[i - 1].rate))
            return fail_input(error, "expected rising rates, but number %zu does not rise", i + 1);
    }
    levels->count = (uint32_t)count;
    return true;
}

static Levels ask_generator(Agent *agent, Callback *generator, const IpAddress *group,
                            const Tspec *tspec)
{
    static const OptionType rates = {"a list of rates", parse_rates, NULL};
    g_autoptr(Value) argument = rsvp_tspec_value(tspec);
    Levels levels = {0};

    value_set(argument, "group", ip_address_value(group));
    agent_ask(agent, "level_generator", generator, argument, &(Option){.type = &rates}, &levels);
    return levels;
}

static Levels divide_evenly(const Tspec *tspec, uint32_t count)
{
    Levels levels = {.count = count};

    for (uint32_t i = 0; i < count; i++)
        levels.tspecs[i].rate = (float)((double)tspec->rate * (i + 1) / count);
    return levels;
}

/* RFC 2382 §4.2.3: the full model has a VC for any rate, and the limited one has a single QoS. */
Levels levels_generate(Agent *agent, const LevelConfig *config, const IpAddress *group,
                       const Tspec *tspec)
{
    if (config->heterogeneity == HETEROGENEITY_FULL)
        return (Levels){0};

    Levels levels = config->generator ? ask_generator(agent, config->generator, group, tspec)
                                      : divide_evenly(tspec, config->count);

    for (uint32_t i = 0; i < levels.count; i++)
        levels.tspecs[i] = with_rate(tspec, levels.tspecs[i].rate);
    if (config->heterogeneity == HETEROGENEITY_LIMITED && levels.count > 1)
        return (Levels){1, {levels.tspecs[levels.count - 1]}};
    return levels;
}

/* RFC 2381 §3.1: the bandwidth is that of IP packets. The least latency is left to D. */
AdspecHop levels_describe_hop(const LevelConfig *config, const Tspec *tspec, bool has_qos)
{
    return (AdspecHop){
        .hops = 1,
        .bandwidth = (float)tspec_octets(tspec, config->path_bandwidth_bps / CELL_BITS),
        .mtu = IP_MTU,
        .delay_us = has_qos ? (uint32_t)((config->path_delay + TIME_US - 1) / TIME_US) : 0,
        .controls_load = has_qos,
    };
}

/* The QoS map. */

/* At the peak rate, a bucket of so many cells lasts for this burst, as it fills meanwhile. */
static uint32_t burst_size(uint32_t bucket, uint32_t pcr, uint32_t scr)
{
    return pcr > scr
               ? (uint32_t)MIN(((uint64_t)bucket * pcr - 1) / (pcr - scr) + 1, LARGEST_CELL_FIELD)
               : bucket;
}

/*
 * RFC 2381 §2.5.1: PCR may be anything from the rate up to p, within the path's bandwidth. Each
 * level gets a share of that, so that all can burst at once and still fill no queue.
 */
static uint32_t fastest_peak(const LevelConfig *config, const Tspec *level)
{
    const double cells =
        MIN(config->path_bandwidth_bps / CELL_BITS, (double)level->peak / CELL_PAYLOAD);

    return (uint32_t)MIN(cells / INTSERV_MAX_LEVELS, LARGEST_CELL_FIELD);
}

/*
 * RFC 2381 §2.5: SCR = r or R, and MBS holds b; or over CBR, PCR = r or R. However narrow the path,
 * PCR covers what the VC is to carry, tagged packets included.
 */
static Traffic map_to_atm(const LevelConfig *config, const Tspec *sent, const Tspec *level)
{
    const bool carries_excess = config->excess == POLICING_TAG && !config->layered;
    const double carried = MAX(level->rate, carries_excess ? sent->rate : 0);
    const uint32_t scr = tspec_cells(level, level->rate);
    const uint32_t least = tspec_cells(level, MIN(level->peak, config->peak_factor * carried));
    const uint32_t pcr = MAX(least, fastest_peak(config, level));

    if (config->service == MAP_TO_CBR)
        return (Traffic){SERVICE_CBR, .pcr = scr};
    return (Traffic){SERVICE_VBR, pcr, scr, burst_size(tspec_cells(level, level->bucket), pcr, scr),
                     .policing = config->excess};
}

static bool parse_reserved(const Option *option, const Value *value, void *field, GError **error)
{
    return OPTION_TRAFFIC->parse(option, value, field, error) &&
           (((const Traffic *)field)->service != SERVICE_UBR ||
            fail_input(error, "expected 'cbr' or 'vbr', got 'ubr'"));
}

static bool ask_map(Agent *agent, Callback *map, const Tspec *tspec, QosLevel *level)
{
    static const OptionType reserved = {"a traffic descriptor", parse_reserved, NULL};
    g_autoptr(Value) argument = rsvp_tspec_value(tspec);

    value_set(argument, "level", value_integer(level->number));
    value_set(argument, "cell_rate", value_integer(tspec_cells(tspec, tspec->rate)));
    return agent_ask(agent, "qos_map", map, argument, &(Option){.type = &reserved},
                     &level->traffic);
}

/* RFC 2381 §5.2: CBR has no tagging, so the excess takes a VC of its own. */
static Overflow overflow_of(const LevelConfig *config, const Tspec *sent, const Traffic *traffic)
{
    if (traffic->service != SERVICE_CBR || config->excess != POLICING_TAG || config->layered)
        return OVERFLOW_UNASKED;
    return traffic->pcr < tspec_cells(sent, sent->rate) ? OVERFLOW_AT_ONCE : OVERFLOW_ON_DEMAND;
}

static bool add_level(Agent *agent, const LevelConfig *config, const Tspec *sent, float rate,
                      uint32_t number, LevelAssignment *assignment)
{
    const Tspec tspec = with_rate(sent, rate);
    QosLevel *level = &assignment->levels[assignment->count++];

    *level = (QosLevel){number, .is_layer = config->layered};
    if (!config->map)
        level->traffic = map_to_atm(config, sent, &tspec);
    else if (!ask_map(agent, config->map, &tspec, level))
        return false;
    level->overflow = overflow_of(config, sent, &level->traffic);
    return true;
}

/* RFC 2381 §2.5.1: R may exceed the sender's rate, for less delay, as far as an SCR can say. */
float levels_ceiling(const Levels *offered, const Tspec *tspec, IntServ service)
{
    enum { SAMPLE = 100000 }; /* octets */

    if (offered->count > 0)
        return offered->tspecs[offered->count - 1].rate;
    if (service != INTSERV_GUARANTEED)
        return tspec->rate;
    return (float)MIN((double)LARGEST_CELL_FIELD * SAMPLE / tspec_cells(tspec, SAMPLE),
                      LEVEL_MANUAL - 1);
}

/* Under full heterogeneity a level's number is its rate, in whole octets a second. */
static LevelAssignment assign_exactly(Agent *agent, const LevelConfig *config, const Tspec *tspec,
                                      float rate)
{
    const uint32_t number = (uint32_t)MIN(ceil((double)rate), LEVEL_MANUAL - 1);
    LevelAssignment assignment = {.rate = rate};

    return add_level(agent, config, tspec, (float)number, number, &assignment)
               ? assignment
               : (LevelAssignment){0};
}

/* A layer carries what its level has more than the one below. */
LevelAssignment levels_assign(Agent *agent, const LevelConfig *config, const Levels *offered,
                              const Tspec *tspec, float rate)
{
    if (offered->count == 0)
        return assign_exactly(agent, config, tspec, rate);

    const uint32_t top = levels_find(offered, rate);
    LevelAssignment assignment = {.rate = offered->tspecs[top].rate};

    for (uint32_t i = config->layered ? 0 : top; i <= top; i++) {
        const float below = config->layered && i > 0 ? offered->tspecs[i - 1].rate : 0;

        if (!add_level(agent, config, tspec, offered->tspecs[i].rate - below, i + 1, &assignment))
            return (LevelAssignment){0};
    }
    return assignment;
}
