#include "sim/ip/background.h"

#include "sim/atm/frame.h"
#include "sim/ip/application.h"

static const SimTime CALL_AGAIN_AFTER = 5 * TIME_S;

typedef struct {
    AtmAddress to;
    double rate_bps;
    uint32_t bytes;
    Arrivals arrivals;
    Traffic traffic;
    SimTime duration;
} BackgroundConfig;

typedef struct {
    Agent *agent;
    const BackgroundConfig *config;
    Vc *vc;
    uint8_t *frame;
    AgentTimer next, end;
} Background;

static const char *const arrival_names[] = {"constant", "poisson", NULL};

static const Option options[] = {
    {"to", OPTION_ADDRESS, offsetof(BackgroundConfig, to),
     .help = "the sink; without it, this is one"},
    {"rate", OPTION_RATE, offsetof(BackgroundConfig, rate_bps), .fallback = "10Mbps", .min = 1,
     .help = "the mean load, in bits of 53-octet cells as for a link"},
    {"bytes", OPTION_COUNT, offsetof(BackgroundConfig, bytes), .fallback = "1500", .min = 1,
     .max = AAL5_MAX_SDU, .help = "size of each frame"},
    {"arrivals", OPTION_CHOICE, offsetof(BackgroundConfig, arrivals), .fallback = "poisson",
     .choices = arrival_names, .help = "how the frames are spaced"},
    {"traffic", OPTION_TRAFFIC, offsetof(BackgroundConfig, traffic),
     .help = "the VC's traffic descriptor; by default best effort"},
    {"duration", OPTION_DURATION, offsetof(BackgroundConfig, duration), .positive = true,
     .help = "how long it sends; by default until it is stopped"},
    {0},
};

static const Note notes[] = {
    {"sent", NOTE_COUNT, "frames sent"},
    {"received", NOTE_COUNT, "frames that the sink took"},
    {"call_failed", NOTE_COUNT,
     "calls that were refused or released, and are made again after 5 s"},
    {0},
};

static SimTime next_gap(const Background *source)
{
    const uint32_t cells = (source->config->bytes + AAL5_TRAILER + CELL_PAYLOAD - 1) / CELL_PAYLOAD;
    const SimTime mean = MAX(
        1, (SimTime)((double)cells * CELL_BITS * (double)TIME_S / source->config->rate_bps + 0.5));

    return source->config->arrivals == ARRIVALS_POISSON
               ? random_exponential(agent_random(source->agent), mean)
               : mean;
}

static void on_ack(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED const AtmAddress *party)
{
    agent_timer_start(&((Background *)context)->next, next_gap(context));
}

static void on_release(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Cause cause)
{
    Background *source = context;

    source->vc = NULL;
    agent_note(source->agent, "call_failed");
    agent_timer_start(&source->next, CALL_AGAIN_AFTER);
}

static void on_fail(void *context, Vc *vc, G_GNUC_UNUSED const AtmAddress *party, Cause cause)
{
    on_release(context, vc, cause);
}

static void call_or_send(void *context)
{
    static const VcHandler outgoing = {.ack = on_ack, .fail = on_fail, .release = on_release};
    Background *source = context;

    if (!source->vc) {
        source->vc = vc_call(source->agent, &source->config->to,
                             &(VcOptions){VC_DATA, .handler = &outgoing, .context = source,
                                          .traffic = source->config->traffic});
        return;
    }
    vc_send(source->vc, (Octets){source->frame, source->config->bytes});
    agent_note(source->agent, "sent");
    agent_timer_start(&source->next, next_gap(source));
}

static void finish(void *context)
{
    Background *source = context;

    agent_timer_stop(&source->next);
    g_clear_pointer(&source->vc, vc_release);
}

static void start(void *state, Agent *agent)
{
    Background *source = state;

    source->agent = agent;
    source->config = agent_config(agent);
    if (atm_address_equal(&source->config->to, &(AtmAddress){{0}}))
        return;
    source->frame = g_malloc0(source->config->bytes);
    agent_timer_init(&source->next, agent, call_or_send, source);
    agent_timer_init(&source->end, agent, finish, source);
    call_or_send(source);
    if (source->config->duration > 0)
        agent_timer_start(&source->end, source->config->duration);
}

static void stop(void *state)
{
    g_free(((Background *)state)->frame);
}

static void on_frame(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Octets frame)
{
    agent_note(((Background *)context)->agent, "received");
}

static bool command_stop(void *state, G_GNUC_UNUSED const void *arguments,
                         G_GNUC_UNUSED Value **result, G_GNUC_UNUSED GError **error)
{
    finish(state);
    return true;
}

const Model background_model = {
    .name = "background",
    .help = "sends frames on a VC of its own to load the network, or takes them",
    .options = options,
    .config_size = sizeof(BackgroundConfig),
    .notes = notes,
    .commands =
        (const Command[]){
            {"stop", .run = command_stop, .help = "ends the traffic and releases the VC"}, {0}},
    .state_size = sizeof(Background),
    .start = start,
    .stop = stop,
    .incoming = &(const VcHandler){.frame = on_frame},
};

const Protocol background_protocol = {"background",
                                      .models = (const Model *const[]){&background_model, NULL}};
