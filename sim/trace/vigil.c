#include "sim/trace/vigil.h"

#include "sim/core/units.h"
#include "sim/host/invariant.h"
#include "sim/ip/reservation.h"
#include "sim/trace/allowance.h"
#include "sim/trace/convergence.h"
#include "sim/trace/losses.h"
#include "sim/trace/storms.h"

/* Once a second, the packets are judged that were sent in the third second before. */
enum { TICKS_KEPT = 3 };

/* After a longer silence, a sender counts as new. */
static const SimTime LONGEST_GAP = 10 * TIME_S;

const Option vigil_options[] = {
    {"outages", OPTION_BOOL, offsetof(VigilConfig, outages), .fallback = "true",
     .help = "packets go astray for no longer than the protocols promise"},
    {"reservations", OPTION_DURATION, offsetof(VigilConfig, reservations), .positive = true,
     .help = "a reservation is granted within this time beyond that; by default it need not be"},
    {"message_rate", OPTION_NUMBER, offsetof(VigilConfig, message_rate), .positive = true,
     .help = "the most calls, or control messages of one type, that a host sends to another in a "
             "second, for 15 s on end; by default any number"},
    {0},
};

typedef struct {
    uint64_t duplicates, unwanted;
    bool has_strayed; /* a packet was missing or came twice */
} PairCounts;

typedef struct {
    uint32_t sent[TICKS_KEPT]; /* by the last ticks, the latest first */
    SimTime active_since, last_active;
    GArray *pairs; /* of PairCounts, as of the last tick */
} Watched;

struct Vigil {
    World *world;
    const Delivery *delivery;
    VigilConfig config;
    Allowance *allowance;
    Storms *storms;
    GArray *streams; /* of Watched */
    Timer timer;
    bool has_failed; /* what follows from a first violation would tell little */
};

static void judge(Vigil *vigil, const char *invariant, const Pair *pair, const Lapse *lapse,
                  const char *what)
{
    g_autofree char *promise = vigil->has_failed ? NULL : allowance_judge(vigil->allowance, lapse);

    if (!promise)
        return;

    g_autofree char *group = ip_address_format(&pair->stream->group->address);
    g_autofree char *time = units_format_duration(lapse->sent);

    vigil->has_failed = true;
    world_violate(vigil->world, invariant, "from %s to %s at %s: %s after %s, although %s",
                  pair->stream->sender->node->name, group, pair->receiver->node->name, what, time,
                  promise);
}

/* A network that is too small for the calls is not the protocol's fault. */
static void judge_loss(Vigil *vigil, Pair *pair, const Lapse *lapse)
{
    Reason reason = {.cause = LOST_NO_PATH};
    g_autofree char *promise = allowance_judge(vigil->allowance, lapse);
    const bool is_known =
        promise && losses_latest(&vigil->delivery->flights, pair, lapse->sent, &reason);

    if (!promise || reason.refusal.link)
        return;

    g_autofree char *why = is_known ? reason_describe(&reason) : g_strdup("it is over 2 s late");
    g_autofree char *what = g_strdup_printf("a packet is missing (%s)", why);

    judge(vigil, "outage", pair, lapse, what);
}

/* RFC 2205 §1.3: reservations of different styles cannot be merged, so a router refuses some. */
static bool has_rival_style(const World *world, const Reservation *reservation)
{
    for (guint i = 0; i < world->hosts->len; i++) {
        const GPtrArray *all = ((const Host *)world->hosts->pdata[i])->reservations;

        for (guint j = 0; all && j < all->len; j++) {
            const Reservation *other = all->pdata[j];

            if (other->state != RESERVATION_CANCELLED && other->scope != reservation->scope &&
                ip_address_equal(&other->group, &reservation->group))
                return true;
        }
    }
    return false;
}

/* Any new sender or reservation may make it pending again. */
static void judge_reservations(Vigil *vigil, const Pair *pair, Lapse lapse)
{
    const GPtrArray *all = pair->receiver->reservations;
    const IpAddress *group = &pair->stream->group->address;
    const IpAddress sender = host_ip_address(pair->stream->sender, group->length);

    for (guint i = 0; all && i < all->len; i++) {
        const Reservation *each = all->pdata[i];

        if (each->state == RESERVATION_RESERVED || each->state == RESERVATION_CANCELLED ||
            !ip_address_equal(&each->group, group) || !reservation_covers(each, &sender) ||
            (vigil->world->lans->len > 0 && has_rival_style(vigil->world, each)))
            continue;

        g_autofree char *what = g_strdup_printf("its reservation is not granted (%s)",
                                                each->reason ? each->reason : "pending");

        lapse.since = MAX(lapse.since, vigil->world->disturbed);
        lapse.is_about_membership = true;
        lapse.further = vigil->config.reservations;
        judge(vigil, "reserved", pair, &lapse, what);
    }
}

/* It has asked for a reservation, or may be behind a router that holds one for others. */
static bool may_change_vcs(const World *world, const Host *receiver)
{
    for (guint i = 0; world->lans->len > 0 && i < world->hosts->len; i++) {
        if (((const Host *)world->hosts->pdata[i])->reservations)
            return true;
    }
    return receiver->reservations != NULL;
}

static Span packets_to_judge(const Watched *watched)
{
    return (Span){watched->sent[TICKS_KEPT - 1], watched->sent[TICKS_KEPT - 2]};
}

/* Returns whether a packet has gone astray. RFC 2380 §2.4: a change of VCs may do that for an
 * instant. */
static bool watch_pair(Vigil *vigil, const Watched *watched, Pair *pair, const PairCounts *before)
{
    const Span packets = packets_to_judge(watched);
    const SimTime changed = pair->is_due ? pair->due_since : pair->member->left_at;
    const Lapse lapse = {pair->stream->sender, pair->receiver, MAX(watched->active_since, changed),
                         clock_now(vigil->world->clock) - TICKS_KEPT * TIME_S,
                         .is_about_membership = !pair->is_due};
    const bool is_missing =
        pair->is_due && pair_arrivals_within(pair, packets) < packets.until - packets.from;
    const bool is_doubled = pair->duplicates > before->duplicates;
    const bool counts = (is_missing || is_doubled) &&
                        (before->has_strayed || !may_change_vcs(vigil->world, pair->receiver));

    if (!host_is_working(pair->receiver) || !host_is_working(pair->stream->sender))
        return false;
    if (vigil->config.reservations > 0 && pair->is_due && stream_is_steady(pair->stream))
        judge_reservations(vigil, pair, lapse);
    if (!vigil->config.outages)
        return false;
    if (is_missing && counts)
        judge_loss(vigil, pair, &lapse);
    if (is_doubled && counts)
        judge(vigil, "doubling", pair, &lapse, "a packet came twice");
    if (pair->unwanted > before->unwanted && !pair->is_due &&
        !convergence_is_flooded(pair->receiver))
        judge(vigil, "leak", pair, &lapse, "it is no member, and got a packet");
    return is_missing || is_doubled;
}

/* Most pairs in most seconds: nothing is missing, and nothing has come that should not. */
static bool is_uneventful(const Pair *pair, Span packets, const PairCounts *before)
{
    if (pair->duplicates != before->duplicates || pair->unwanted != before->unwanted)
        return false;
    return !pair->is_due || (pair->expected >= packets.until &&
                             (spans_end(pair->missing) <= packets.from ||
                              pair_arrivals_within(pair, packets) == packets.until - packets.from));
}

static void watch_stream(Vigil *vigil, const Stream *stream, Watched *watched, bool is_promised)
{
    const SimTime now = clock_now(vigil->world->clock);

    if (stream->sent > watched->sent[0]) {
        if (!watched->pairs || now - watched->last_active > LONGEST_GAP)
            watched->active_since = now;
        watched->last_active = now;
    }
    if (!watched->pairs)
        watched->pairs = g_array_new(FALSE, TRUE, sizeof(PairCounts));
    if (watched->pairs->len < stream->pairs->len)
        g_array_set_size(watched->pairs, stream->pairs->len);

    const guint count = now - watched->last_active <= LONGEST_GAP ? stream->pairs->len : 0;
    const Span packets = packets_to_judge(watched);
    const bool judges_all = vigil->config.reservations > 0;

    for (guint i = 0; i < count; i++) {
        Pair *pair = stream->pairs->pdata[i];
        PairCounts *counts = &g_array_index(watched->pairs, PairCounts, i);

        if (!judges_all && is_uneventful(pair, packets, counts)) {
            counts->has_strayed = false;
            continue;
        }

        const bool has_strayed = is_promised && watch_pair(vigil, watched, pair, counts);

        *counts = (PairCounts){pair->duplicates, pair->unwanted, has_strayed};
    }
    memmove(&watched->sent[1], &watched->sent[0], (TICKS_KEPT - 1) * sizeof *watched->sent);
    watched->sent[0] = stream->sent;
}

static void tick(void *context)
{
    Vigil *vigil = context;
    const GPtrArray *streams = vigil->delivery->roster.streams;
    const bool is_promised = allowance_update(vigil->allowance);

    if (vigil->streams->len < streams->len)
        g_array_set_size(vigil->streams, streams->len);
    for (guint i = 0; i < streams->len; i++)
        watch_stream(vigil, streams->pdata[i], &g_array_index(vigil->streams, Watched, i),
                     is_promised);
    if (!vigil->has_failed)
        timer_start(vigil->world->clock, &vigil->timer, TIME_S);
}

static void watched_clear(void *watched)
{
    g_clear_pointer(&((Watched *)watched)->pairs, g_array_unref);
}

Vigil *vigil_new(World *world, const Faults *faults, const Delivery *delivery)
{
    Vigil *vigil = g_new(Vigil, 1);

    *vigil =
        (Vigil){world, delivery, .allowance = allowance_new(world, faults),
                .storms = storms_new(world), .streams = g_array_new(FALSE, TRUE, sizeof(Watched))};
    g_array_set_clear_func(vigil->streams, watched_clear);
    timer_init(&vigil->timer, tick, vigil);
    timer_start(world->clock, &vigil->timer, TIME_S);
    return vigil;
}

void vigil_configure(Vigil *vigil, const VigilConfig *config)
{
    vigil->config = *config;
    storms_set_limit(vigil->storms, config->message_rate);
}

void vigil_free(Vigil *vigil)
{
    timer_stop(vigil->world->clock, &vigil->timer);
    allowance_free(vigil->allowance);
    storms_free(vigil->storms);
    g_array_unref(vigil->streams);
    g_free(vigil);
}
