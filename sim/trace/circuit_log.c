#include "sim/trace/circuit_log.h"

#include "sim/ip/ip.h"
#include "sim/trace/spool.h"

enum { LONGEST_ENCAPSULATION = 32 };

typedef struct {
    uint64_t number;
    List in_log;
    const Circuit *circuit;
    IpAddress group; /* of its first multicast packet */
} OpenCircuit;

typedef struct {
    uint64_t key;
    List in_log;
    uint64_t circuit;
    uint32_t link;
    int labels;
    SimTime start;
} OpenBranch;

struct CircuitLog {
    const Clock *clock;
    FILE *spool;
    List circuits, branches; /* oldest first */
    GHashTable *circuits_by_number, *branches_by_key;
    uint64_t with_group[256]; /* numbers of some circuits whose packets need no look */
};

#define LIFETIME_FIELDS(life) \
    field_time((life).requested), field_time((life).connected), field_time((life).released), \
        field_number((uint64_t)(life).cause)

static void write_leaf(CircuitLog *log, const Leaf *leaf)
{
    spool_write(log->spool, TABLE_LEAVES,
                FIELDS(field_count(leaf->circuit->number),
                       field_text(leaf->node ? leaf->node->name : NULL),
                       LIFETIME_FIELDS(leaf->life)));
}

static void close_circuit(CircuitLog *log, OpenCircuit *open)
{
    const Circuit *circuit = open->circuit;
    g_autofree char *group = open->group.length ? ip_address_format(&open->group) : NULL;

    LIST_FOR_EACH (item, &circuit->leaves)
        write_leaf(log, CONTAINER_OF(item, Leaf, in_circuit));
    spool_write(
        log->spool, TABLE_VCS,
        FIELDS(field_count(circuit->number), field_text(circuit->multipoint ? "p2mp" : "p2p"),
               field_text(circuit->role == VC_DATA ? "data" : "control"),
               field_text(circuit->root->name), LIFETIME_FIELDS(circuit->life), field_text(group)));
    list_remove(&open->in_log);
    g_hash_table_remove(log->circuits_by_number, &circuit->number);
}

static void close_branch(CircuitLog *log, OpenBranch *branch, SimTime end)
{
    const uint64_t key = branch->key;

    spool_write(log->spool, TABLE_BRANCHES,
                FIELDS(field_count(branch->circuit), field_count(branch->link + 1),
                       field_time(branch->start), field_time(end)));
    list_remove(&branch->in_log);
    g_hash_table_remove(log->branches_by_key, &key);
}

static void circuit_changed(void *context, const Circuit *circuit, LifeEvent event)
{
    CircuitLog *log = context;

    if (event == LIFE_REQUESTED) {
        OpenCircuit *open = g_new(OpenCircuit, 1);

        *open = (OpenCircuit){circuit->number, .circuit = circuit};
        list_append(&log->circuits, &open->in_log);
        g_hash_table_add(log->circuits_by_number, open);
    } else if (event == LIFE_RELEASED) {
        close_circuit(log, g_hash_table_lookup(log->circuits_by_number, &circuit->number));
    }
}

static void leaf_changed(void *context, const Leaf *leaf, LifeEvent event)
{
    if (event == LIFE_RELEASED)
        write_leaf(context, leaf);
}

static void circuit_on_link(void *context, const Circuit *circuit, const Link *link, int change)
{
    if (circuit->role != VC_DATA)
        return;

    CircuitLog *log = context;
    const uint64_t key = circuit->number * (NETWORK_MAX_LINKS + 3) + link->number;
    OpenBranch *branch = g_hash_table_lookup(log->branches_by_key, &key);

    if (!branch) {
        branch = g_new(OpenBranch, 1);
        *branch = (OpenBranch){key, .circuit = circuit->number, .link = link->number,
                               .start = clock_now(log->clock)};
        list_append(&log->branches, &branch->in_log);
        g_hash_table_add(log->branches_by_key, branch);
    }
    branch->labels += change;
    if (branch->labels == 0)
        close_branch(log, branch, clock_now(log->clock));
}

/* Encapsulations are the protocols' own, so this looks for an IP packet that fills the frame. */
static IpAddress find_group(const Frame *frame)
{
    for (uint32_t skip = 0; skip <= LONGEST_ENCAPSULATION && skip < frame->length; skip += 2) {
        IpHeader header;

        if (ip_header_read((Octets){frame->octets + skip, frame->length - skip}, &header) &&
            ip_address_is_group(&header.destination))
            return header.destination;
    }
    return (IpAddress){0};
}

static void frame_sent(void *context, const Circuit *circuit, Frame *frame)
{
    CircuitLog *log = context;
    uint64_t *known = &log->with_group[circuit->number % G_N_ELEMENTS(log->with_group)];

    if (frame->protocol || *known == circuit->number)
        return;

    OpenCircuit *open = g_hash_table_lookup(log->circuits_by_number, &circuit->number);

    if (open && !open->group.length)
        open->group = find_group(frame);
    if (open && open->group.length)
        *known = circuit->number;
}

CircuitLog *circuit_log_new(Network *network, FILE *spool)
{
    CircuitLog *log = g_new(CircuitLog, 1);

    *log = (CircuitLog){
        .clock = network->clock,
        .spool = spool,
        .circuits_by_number = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
        .branches_by_key = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
    };
    list_init(&log->circuits);
    list_init(&log->branches);
    network_observe(network,
                    &(AtmObserver){log, .circuit_changed = circuit_changed,
                                   .leaf_changed = leaf_changed, .circuit_on_link = circuit_on_link,
                                   .frame_sent = frame_sent});
    return log;
}

void circuit_log_finish(CircuitLog *log)
{
    LIST_FOR_EACH (item, &log->circuits)
        close_circuit(log, CONTAINER_OF(item, OpenCircuit, in_log));
    LIST_FOR_EACH (item, &log->branches)
        close_branch(log, CONTAINER_OF(item, OpenBranch, in_log), TIME_NEVER);
    g_hash_table_unref(log->circuits_by_number);
    g_hash_table_unref(log->branches_by_key);
    g_free(log);
}
