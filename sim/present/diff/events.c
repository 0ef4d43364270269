#include "sim/present/diff/events.h"

#include "sim/present/chart/chart.h"
#include "sim/trace/store.h"

#define ON_VC "ifnull(' on VC ' || vc, '')"
#define FOR_VC "ifnull(iif(protocol = 'Q.2931', ' for VC ', ' on VC ') || vc, '')"
#define CAUSE "ifnull(', cause ' || cause, '')"
#define LEAF "ifnull(node, 'an unknown address')"
#define STEP "node || '/' || agent || ': ' || name"
#define DATA "'" CHART_DATA "'"
#define DATA_FRAME "'a frame of ' || length || ' octets'"

typedef enum { NEEDS_NOTHING, NEEDS_MEMBERSHIPS, NEEDS_CONTROL, NEEDS_STEPS, NEEDS_FRAMES } Need;

typedef struct {
    Need need;
    EventKind kind;
    const char *table, *time, *node, *text;
    const char *protocol, *octets, *rest; /* these three may be NULL */
} EventSource;

static const EventSource sources[] = {
    {NEEDS_NOTHING, EVENT_FAULT, "faults", "start_s", "''",
     .text = "'a fault starts: ' || kind || ' ' || target"},
    {NEEDS_NOTHING, EVENT_FAULT, "faults", "end_s", "''",
     .text = "'a fault ends: ' || kind || ' ' || target"},
    {NEEDS_NOTHING, EVENT_VERDICT, "violations", "time_s", "''",
     .text = "'an expectation fails: ' || message"},
    {NEEDS_MEMBERSHIPS, EVENT_MEMBERSHIP, "memberships", "joined_s", "host",
     .text = "host || ' joins ' || group_address"},
    {NEEDS_MEMBERSHIPS, EVENT_MEMBERSHIP, "memberships", "left_s", "host",
     .text = "host || ' leaves ' || group_address"},
    {NEEDS_STEPS, EVENT_DETECTION, "steps", "time_s", "node", STEP,
     .rest = "AND kind = 'detection'"},
    {NEEDS_STEPS, EVENT_STEP, "steps", "time_s", "node", STEP, .rest = "AND kind != 'detection'"},
    {NEEDS_CONTROL, EVENT_CALL, "vcs", "requested_s", "root",
     .text = "root || ' asks for VC ' || vc || ' (' || kind || ', ' || role || ')'"},
    {NEEDS_CONTROL, EVENT_VC, "vcs", "released_s", "root",
     .text = "'VC ' || vc || ' of ' || root || ' is released' || " CAUSE},
    {NEEDS_CONTROL, EVENT_VC, "leaves", "requested_s", "node",
     .text = "'VC ' || vc || ' is to reach ' || " LEAF},
    {NEEDS_CONTROL, EVENT_VC, "leaves", "connected_s", "node",
     .text = "'VC ' || vc || ' reaches ' || " LEAF},
    {NEEDS_CONTROL, EVENT_VC, "leaves", "released_s", "node",
     .text = "'VC ' || vc || ' loses its leaf ' || " LEAF " || " CAUSE},
    {NEEDS_CONTROL, EVENT_SENDING, "messages", "sent_s", "sender",
     "sender || ' sends ' || type || " FOR_VC, "protocol", "octets",
     "GROUP BY ifnull(frame, -rowid)"},
    {NEEDS_CONTROL, EVENT_ARRIVAL, "messages", "time_s", "receiver",
     "receiver || ' gets ' || type || ' from ' || sender || " FOR_VC, .protocol = "protocol"},
    {NEEDS_CONTROL, EVENT_VC, "messages", "iif(time_s IS NULL, sent_s, NULL)", "receiver",
     "type || ' from ' || sender || ' will not reach ' || receiver", .protocol = "protocol"},
    {NEEDS_FRAMES, EVENT_SENDING, "frames", "sent_s", "sender",
     "sender || ' sends ' || " DATA_FRAME " || " ON_VC, DATA,
     .rest = "AND type IS NULL GROUP BY frame"},
    {NEEDS_FRAMES, EVENT_ARRIVAL, "frames", "time_s", "receiver",
     "receiver || ' gets a frame from ' || sender || " ON_VC, DATA, .rest = "AND type IS NULL"},
};

static bool is_met(Need need, Detail detail)
{
    const bool met[] = {[NEEDS_NOTHING] = true,
                        [NEEDS_MEMBERSHIPS] = detail.has_memberships,
                        [NEEDS_CONTROL] = detail.level >= TRACE_CONTROL,
                        [NEEDS_STEPS] = detail.has_steps,
                        [NEEDS_FRAMES] = detail.level >= TRACE_FRAMES};

    return met[need];
}

Query *events_open(Database *trace, uint64_t run, Detail detail)
{
    g_autoptr(GString) sql = g_string_new(NULL);

    for (const EventSource *source = sources; source < sources + G_N_ELEMENTS(sources); source++) {
        const char *protocol = source->protocol ? source->protocol : "''";

        if (is_met(source->need, detail))
            g_string_append_printf(sql,
                                   "%sSELECT %s, %d, %s, %s, %s, %s FROM %s WHERE " ROWS_OF_RUNS
                                   " AND %s NOT NULL AND (?3 OR %s != 'Q.2931') %s",
                                   sql->len > 0 ? " UNION ALL " : "", source->time, source->kind,
                                   source->text, source->octets ? source->octets : "NULL",
                                   source->node, protocol, source->table, source->time, protocol,
                                   source->rest ? source->rest : "");
    }
    g_string_append(sql, " ORDER BY 1, 2, 3, 4");
    return query_new(
        trace, sql->str,
        FIELDS(field_count(run), field_count(run), field_integer(detail.level >= TRACE_FRAMES)));
}

bool events_next(Query *events, Event *event)
{
    g_clear_pointer(&event->octets, g_bytes_unref);
    if (!query_next(events))
        return false;

    const Field octets = query_field(events, 3);

    *event = (Event){query_real(events, 0),
                     (EventKind)query_integer(events, 1),
                     (char *)query_text(events, 2),
                     (char *)query_text(events, 4),
                     (char *)query_text(events, 5),
                     g_bytes_new(octets.octets, octets.kind == FIELD_BLOB ? octets.length : 0)};
    return true;
}

Event *event_copy(const Event *event)
{
    const Event copy = {event->time_s,
                        event->kind,
                        g_strdup(event->text),
                        g_strdup(event->node),
                        g_strdup(event->protocol),
                        g_bytes_ref(event->octets)};

    return g_memdup2(&copy, sizeof copy);
}

void event_free(void *item)
{
    Event *event = item;

    if (!event)
        return;
    g_free(event->text);
    g_free(event->node);
    g_free(event->protocol);
    g_bytes_unref(event->octets);
    g_free(event);
}

int event_compare(const Event *a, const Event *b)
{
    if (a->time_s != b->time_s)
        return a->time_s < b->time_s ? -1 : 1;
    return a->kind != b->kind ? (int)a->kind - (int)b->kind : strcmp(a->text, b->text);
}
