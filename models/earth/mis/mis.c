/* The model "mis": its options (the user interface of §4.1.2), notes and commands. */
#include "models/earth/mis/mis.h"

#include "models/earth/mis/sync.h"
#include "models/earth/server/commands.h"
#include "sim/kit/state.h"

static void start(void *state, Agent *agent)
{
    Mis *mis = state;
    const MisConfig *config = agent_config(agent);

    earth_server_start(&mis->earth, agent, &config->earth);
    if (config->runs_rsvp)
        rsvp_server_start(&mis->rsvp, agent, &config->rsvp, &mis->earth);
    if (config->scsp.sync == SYNC_SCSP)
        earth_sync_start(mis, &config->scsp);
}

static void stop(void *state)
{
    Mis *mis = state;

    g_clear_pointer(&mis->scsp, scsp_free);
    rsvp_free(mis->rsvp.process);
    earth_server_stop(&mis->earth);
}

/* RFC 2334 §2.1: only its frames show that a call without our tag is a neighbour's. */
static void on_untagged_frame(void *state, Vc *vc, Octets frame)
{
    Mis *mis = state;

    if (!scsp_adopt(mis->scsp, vc, frame))
        earth_server_on_frame(&mis->earth, vc, frame);
}

static void on_call(void *state, Vc *vc)
{
    static const VcHandler untagged = {.frame = on_untagged_frame};
    Mis *mis = state;

    if (mis->scsp && scsp_accept(mis->scsp, vc))
        return;
    if (mis->scsp && vc_tag(vc) != EARTH_TAG_RELAY)
        vc_set_handler(vc, &untagged, mis);
    else
        earth_server_on_call(&mis->earth, vc);
}

static bool check(const void *settings, GError **error)
{
    const LevelConfig *levels = &((const MisConfig *)settings)->rsvp.levels;

    if (levels->heterogeneity == HETEROGENEITY_FULL && (levels->layered || levels->generator))
        return fail_input(error, "option '%s': full heterogeneity has no fixed levels",
                          levels->layered ? "layered" : "level_generator");
    return true;
}

/* A member that has gone ages out; the senders' polls are within the clients' own time. */
static SimTime settling_time(const void *settings)
{
    const MisConfig *config = settings;

    return 2 * config->earth.member_lifetime + scsp_settling_time(&config->scsp);
}

static bool run_paths(void *state, G_GNUC_UNUSED const void *arguments, Value **result,
                      G_GNUC_UNUSED GError **error)
{
    const Rsvp *process = ((const Mis *)state)->rsvp.process;

    *result = process ? rsvp_status(process) : value_table();
    return true;
}

static const Command commands[] = {
    {"table", earth_table_options, sizeof(IpAddress), earth_run_table,
     "returns a group's `members`, its `gateway`, their `qos`, and any `sources` that they name"},
    {"join", earth_member_options, sizeof(MemberArguments), earth_run_join,
     "p_join: enters a member, which never ages"},
    {"leave", earth_member_options, sizeof(MemberArguments), earth_run_leave,
     "p_leave: removes a member that was entered in that way"},
    {"set_qos", earth_qos_options, sizeof(QosArguments), earth_run_set_qos,
     "p_set_qos: gives a receiver a level, with no RSVP"},
    {"paths", NULL, 0, run_paths,
     "returns RSVP-S's path state, each with its `tspec`, `levels` and `reservations`"},
    {"sync", NULL, 0, earth_sync_run_status, SCSP_STATUS_HELP},
    {0},
};

#define AT(field) offsetof(MisConfig, field)
#define CHOICES(...) .choices = ((const char *const[]){__VA_ARGS__, NULL})

static const Option options[] = {
    {"member_lifetime", OPTION_DURATION, AT(earth.member_lifetime), .fallback = "100s", .min = 0.01,
     .max = 86400, .help = "time after its last join at which a member ages out"},
    {"qos", OPTION_BOOL, AT(earth.qos), .fallback = "true",
     .help = "keeps QoS subgroups; if false, it is for best effort only"},
    {"qssi", OPTION_BOOL, AT(earth.qssi), .fallback = "true",
     .help = "lets RSVP-S set QoS; if false, every RESV is refused"},
    {"ersrr", OPTION_BOOL, AT(earth.ersrr), .fallback = "true",
     .help = "tells RSVP-S the receivers; if false, no PATH reaches them"},
    {"senders", OPTION_NETWORKS, AT(earth.senders), .help = "those that may send; by default all"},
    {"hidden", OPTION_NETWORKS, AT(earth.hidden),
     .help = "members whose addresses only `trusted` senders are given"},
    {"shortcuts", OPTION_BOOL, AT(earth.shortcuts), .fallback = "true",
     .help = "if false, each member is hidden from senders outside its LIS"},
    {"trusted", OPTION_NETWORKS, AT(earth.trusted), .help = "senders from which nobody is hidden"},
    {"rsvp", OPTION_BOOL, AT(runs_rsvp), .fallback = "true",
     .help = "runs RSVP-S; if false, it is a plain EARTH server"},
    {"heterogeneity", OPTION_CHOICE, AT(rsvp.levels.heterogeneity), .fallback = "quantized",
     CHOICES("quantized", "full", "limited"),
     .help = "a QoS VC for each level, for each rate that is asked, or one at the highest level"},
    {"levels", OPTION_COUNT, AT(rsvp.levels.count), .fallback = "3", .min = 1,
     .max = INTSERV_MAX_LEVELS, .help = "Q: levels, in even steps up to the sender's rate"},
    {"level_generator", OPTION_FUNCTION, AT(rsvp.levels.generator),
     .help = "in place of `levels`: takes the sender's Tspec, and returns up to 8 rising rates"},
    {"layered", OPTION_BOOL, AT(rsvp.levels.layered), .fallback = "false",
     .help = "flows are in layers: a level's VC carries only what the levels below it do not"},
    {"nonconformant", OPTION_CHOICE, AT(rsvp.nonconformant), .fallback = "trim",
     CHOICES("reduce", "refuse", "trim"),
     .help = "for a request above the highest level; 'trim' reduces it only if that costs nothing"},
    {"mixed_styles", OPTION_BOOL, AT(rsvp.mixed_styles), .fallback = "true",
     .help = "maps each style to fixed filters; if false, a session's second style is refused"},
    {"policy", OPTION_FUNCTION, AT(rsvp.policy),
     .help = "takes each request and refresh, and returns whether it is allowed"},
    {"atm_service", OPTION_CHOICE, AT(rsvp.levels.service), .fallback = "vbr",
     CHOICES("vbr", "cbr"), .help = "what levels are mapped to, by RFC 2381"},
    {"excess", OPTION_CHOICE, AT(rsvp.levels.excess), .fallback = "tag", CHOICES("discard", "tag"),
     .help = "for packets beyond a level's rate; what cannot be tagged takes a best-effort VC"},
    {"peak_factor", OPTION_NUMBER, AT(rsvp.levels.peak_factor), .fallback = "1.1", .min = 1,
     .help = "a VBR level's least peak rate, as a multiple of what it carries"},
    {"qos_map", OPTION_FUNCTION, AT(rsvp.levels.map),
     .help = "in place of those three: takes a level's Tspec, and returns a traffic descriptor"},
    {"path_bandwidth", OPTION_RATE, AT(rsvp.levels.path_bandwidth_bps), .max = 1e12,
     .help = "the slowest link's rate, of which a VBR level peaks at 1/8; sim.deploy sets it"},
    {"path_delay", OPTION_DURATION, AT(rsvp.levels.path_delay), .max = MIS_LONGEST_PATH_DELAY_S,
     .help = "guaranteed service's D: the most that the MLIS delays a cell; sim.deploy sets it"},
    RSVP_OPTIONS(AT(rsvp.process)),
    SCSP_OPTIONS(AT(scsp)),
    {0},
};

static const Note notes[] = {
    {"registered", NOTE_TRANSITION, "a client that it did not know has registered"},
    {"renewed", NOTE_TRANSITION, "a client has called again, moved, or become a router"},
    {"vc_lost", NOTE_TRANSITION, "a client's control VC was released"},
    {"client_forgotten", NOTE_TRANSITION, "a client was silent for `member_lifetime`"},
    {"joined", NOTE_TRANSITION, "a client joined a group or block"},
    {"left", NOTE_TRANSITION, "a client left one"},
    {"aged_out", NOTE_TRANSITION, "one was not joined again in time"},
    {"gateway_chosen", NOTE_TRANSITION, "it fixed a group's gateway"},
    {"qos_set", NOTE_TRANSITION, "a receiver was given a level, for its sender to set up"},
    {"qos_established", NOTE_TRANSITION, "the sender has set it up"},
    {"qos_failed", NOTE_TRANSITION, "the sender could not"},
    {"qos_put_off", NOTE_TRANSITION, "its call failed for a passing reason, and is tried again"},
    {"relayed", NOTE_TRANSITION, "an RSVP message went by way of another server"},
    {"denied", NOTE_DROP, "a message came from a host that may not send"},
    {"stale", NOTE_DROP, "a join, leave or QoS notification was out of date"},
    {"unexpected", NOTE_DROP, "a message that is not for servers, or not from that VC's client"},
    {"no_rsvp", NOTE_DROP, "an RSVP message came, and it runs no RSVP-S"},
    {"no_vc", NOTE_DROP, "an RSVP message had no control VC to go on"},
    RSVP_NOTES,
    SCSP_NOTES,
    {0},
};

static void describe(const void *state, Value *table)
{
    const Mis *mis = state;

    earth_server_describe(&mis->earth, table);
    if (mis->rsvp.process)
        state_set_if_any(table, "RSVP_paths", rsvp_status(mis->rsvp.process));
    if (mis->scsp)
        scsp_describe(mis->scsp, table);
}

const Model mis_model = {
    .name = "mis",
    .help = "a Multicast Integration Server: an EARTH server and an RSVP server",
    .is_server = true,
    .options = options,
    .config_size = sizeof(MisConfig),
    .check = check,
    .admit = earth_sync_admit,
    .notes = notes,
    .commands = commands,
    .state_size = sizeof(Mis),
    .start = start,
    .stop = stop,
    .on_call = on_call,
    .settling_time = settling_time,
    .describe = describe,
};
