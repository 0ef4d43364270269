#include "sim/present/view/traffic.h"

#include "sim/atm/signalling/wire.h"
#include "sim/script/checks/message.h"
#include "sim/trace/roster.h"

#include <inttypes.h>

/* As in the trace: at the run's end, a frame younger than this is taken to be on its way. */
#define LONGEST_JOURNEY TIME_S

static const char awaited[] = "lost: its VC led there no more";
static const char *const fates[] = {
    [LOSS_QUEUE] = "lost at a full queue",
    [LOSS_POLICED] = "lost to policing",
    [LOSS_DOWN] = "lost: a link or node is down",
    [LOSS_IMPAIRED] = "lost to a damaged or lost cell",
    [LOSS_HUNG] = "lost: the host hangs",
    [LOSS_DROPPED] = "dropped by an injected fault",
};

static ReelId reel_for(const char *protocol)
{
    if (!protocol)
        return REEL_PACKETS;
    return g_str_equal(protocol, SIGNALLING_PROTOCOL) ? REEL_SIGNALLING : REEL_MESSAGES;
}

Value *traffic_decode(Protocols protocols, const char *protocol, GBytes *octets)
{
    Value *fields = message_fields(protocols, &(Message){.protocol = protocol, .octets = octets});

    if (!fields)
        value_set(fields = value_table(), "octets",
                  value_octets(g_bytes_get_data(octets, NULL), g_bytes_get_size(octets)));
    return fields;
}

/* [node, delay] or [node, delay, fate, link] for each. Delays repeat, where times would not. */
static int64_t pool_landings(Reel *reel, const Sending *sending)
{
    const int64_t sent_ns = reel_time(sending->sent);
    g_autoptr(GString) json = g_string_new("[");

    for (guint i = 0; i < sending->landings->len; i++) {
        const Landing *landing = &g_array_index(sending->landings, Landing, i);

        json_append_integer(g_string_append(json, i > 0 ? ",[" : "["), landing->node);
        json_append_integer(g_string_append_c(json, ','),
                            landing->time_ns < 0 ? REEL_NONE : landing->time_ns - sent_ns);
        if (landing->fate)
            g_string_append_printf(json, ",\"%s\",%" PRId64, landing->fate, landing->link);
        g_string_append_c(json, ']');
    }
    return reel_json(reel, g_string_append_c(json, ']')->str);
}

void traffic_add(Film *film, const Sending *sending)
{
    Reel *reel = film->reels[reel_for(sending->protocol)];
    g_autoptr(Value) kind = value_table();

    value_append(kind, value_text(sending->protocol ? sending->protocol : "data"));
    value_append(kind, value_text(sending->protocol ? sending->type : "packet"));

    /* One after another, since the order of the pool must not depend on the compiler. */
    const int64_t kind_place = reel_value(reel, kind);
    const int64_t fields_place = reel_value(reel, sending->fields);

    REEL_ADD(reel, sending->sent, reel_time(sending->sent), (int64_t)sending->turn, kind_place,
             sending->sender, (int64_t)sending->vc, fields_place, pool_landings(reel, sending));
}

/* Watching a run. */

/* A frame of which some copy still exists. */
typedef struct {
    uint64_t key;
    List in_watch;
    const Frame *frame;
    Sending sending;
    guint next; /* receivers tend to get it in the order in which they are listed */
} Journey;

struct TrafficWatch {
    World *world;
    Film *film;
    List journeys;
    GHashTable *journeys_by_key;
    uint64_t turns;
};

/* A corrupted copy is another Frame with the same serial. Signalling has none, and no copies. */
static uint64_t key_of(const Frame *frame)
{
    return frame->serial ? frame->serial : ~(uint64_t)(uintptr_t)frame;
}

static Journey *find_journey(const TrafficWatch *watch, const Frame *frame)
{
    return g_hash_table_lookup(watch->journeys_by_key, &(uint64_t){key_of(frame)});
}

static Value *read_fields(const TrafficWatch *watch, const Frame *frame)
{
    if (frame->protocol) {
        g_autoptr(GBytes) octets = g_bytes_new(frame->octets, frame->length);

        return traffic_decode(watch->world->protocols, frame->protocol, octets);
    }

    Value *fields = value_table();

    if (frame->stream) {
        g_autofree char *group = ip_address_format(&frame->stream->group->address);

        value_set(fields, "group", value_text(group));
        value_set(fields, "source", value_text(frame->stream->sender->node->name));
        value_set(fields, "sequence", value_integer(frame->sequence));
    }
    value_set(fields, "octets", value_integer(frame->length));
    return fields;
}

/* NULL if it is not to be filmed. */
static Journey *begin_journey(TrafficWatch *watch, const Frame *frame, uint64_t vc)
{
    const Film *film = watch->film;
    const SimTime now = clock_now(watch->world->clock);

    if (now < film->from || now > film->to || reel_is_full(film->reels[reel_for(frame->protocol)]))
        return NULL;

    Journey *journey = g_new(Journey, 1);

    *journey = (Journey){key_of(frame), .frame = frame,
                         .sending = {now, watch->turns++, frame->protocol, frame->type,
                                     frame->sender->number, vc, read_fields(watch, frame),
                                     g_array_new(FALSE, FALSE, sizeof(Landing))}};
    list_append(&watch->journeys, &journey->in_watch);
    g_hash_table_add(watch->journeys_by_key, journey);
    return journey;
}

static void await_at(Journey *journey, const Node *node)
{
    const Landing landing = {node->number, REEL_NONE, awaited, REEL_NONE};

    g_array_append_val(journey->sending.landings, landing);
}

/* One that was not awaited is a duplicate, or reached a leaf that its root did not know of yet. */
static void land(Journey *journey, Landing landing)
{
    GArray *landings = journey->sending.landings;

    for (guint tried = 0; tried < landings->len; tried++) {
        Landing *listed = &g_array_index(landings, Landing, journey->next++ % landings->len);

        if (listed->node == landing.node && listed->fate == awaited) {
            *listed = landing;
            return;
        }
    }
    g_array_append_val(landings, landing);
}

static void end_journey(TrafficWatch *watch, Journey *journey)
{
    traffic_add(watch->film, &journey->sending);
    g_hash_table_remove(watch->journeys_by_key, journey);
    list_remove(&journey->in_watch);
    value_free(journey->sending.fields);
    g_array_unref(journey->sending.landings);
    if (journey->frame->serial == 0)
        frame_unref((Frame *)journey->frame);
    g_free(journey);
}

static int64_t now_ns(const TrafficWatch *watch)
{
    return reel_time(clock_now(watch->world->clock));
}

static void frame_sent(void *context, const Circuit *circuit, Frame *frame)
{
    TrafficWatch *watch = context;
    Journey *journey = begin_journey(watch, frame, circuit->number);

    if (!journey)
        return;
    frame->watcher = watch->world->network;
    if (frame->sender != circuit->root) {
        await_at(journey, circuit->root);
        return;
    }
    LIST_FOR_EACH (item, &circuit->leaves) {
        const Leaf *leaf = CONTAINER_OF(item, Leaf, in_circuit);

        if (leaf->node && leaf->life.connected != TIME_NEVER)
            await_at(journey, leaf->node);
    }
}

static void frame_delivered(void *context, G_GNUC_UNUSED const Circuit *circuit, const Node *host,
                            const Frame *frame)
{
    Journey *journey = find_journey(context, frame);

    if (journey)
        land(journey,
             (Landing){host->number, now_ns(context),
                       frame == journey->frame ? NULL : "altered by an injected fault", REEL_NONE});
}

static void frame_lost(void *context, const FrameLoss *loss)
{
    Journey *journey = find_journey(context, loss->frame);

    if (journey)
        land(journey, (Landing){loss->host->number, REEL_NONE, fates[loss->kind],
                                loss->link ? (int64_t)loss->link->number : REEL_NONE});
}

static void frame_gone(void *context, const Frame *frame)
{
    Journey *journey = find_journey(context, frame);

    if (journey && journey->frame == frame)
        end_journey(context, journey);
}

/* SAAL may send a message again, and it is lost only if none arrives. */
static void signalling_sent(void *context, const Link *link, const Frame *message, uint64_t vc)
{
    Journey *journey = find_journey(context, message) ? NULL : begin_journey(context, message, vc);

    if (!journey)
        return;
    frame_ref((Frame *)message);
    land(journey, (Landing){link_far_end(link, message->sender)->number, REEL_NONE,
                            fates[LOSS_DOWN], link->number});
}

static void signalling_arrived(void *context, const Link *link, const Frame *message,
                               G_GNUC_UNUSED uint64_t vc)
{
    Journey *journey = find_journey(context, message);

    if (!journey)
        return;
    g_array_index(journey->sending.landings, Landing, 0) =
        (Landing){link_far_end(link, message->sender)->number, .time_ns = now_ns(context)};
    end_journey(context, journey);
}

TrafficWatch *traffic_watch(World *world, Film *film)
{
    TrafficWatch *watch = g_new(TrafficWatch, 1);

    *watch = (TrafficWatch){world, film,
                            .journeys_by_key = g_hash_table_new(g_int64_hash, g_int64_equal)};
    list_init(&watch->journeys);
    network_observe(world->network,
                    &(AtmObserver){watch, .frame_sent = frame_sent, .frame_gone = frame_gone,
                                   .frame_delivered = frame_delivered, .frame_lost = frame_lost,
                                   .signalling_sent = signalling_sent,
                                   .signalling_arrived = signalling_arrived});
    return watch;
}

static void leave_on_its_way(const Journey *journey)
{
    for (guint i = 0; i < journey->sending.landings->len; i++) {
        Landing *landing = &g_array_index(journey->sending.landings, Landing, i);

        if (landing->fate == awaited || journey->frame->serial == 0)
            *landing = (Landing){landing->node, REEL_NONE, "on its way at the end", REEL_NONE};
    }
}

void traffic_finish(TrafficWatch *watch)
{
    LIST_FOR_EACH (item, &watch->journeys) {
        Journey *journey = CONTAINER_OF(item, Journey, in_watch);

        if (clock_now(watch->world->clock) - journey->sending.sent <= LONGEST_JOURNEY)
            leave_on_its_way(journey);
        ((Frame *)journey->frame)->watcher = NULL; /* it outlives the watch */
        end_journey(watch, journey);
    }
    g_hash_table_unref(watch->journeys_by_key);
    g_free(watch);
}
