#include "sim/explore/coverage.h"

#include "sim/core/hash.h"
#include "sim/host/host.h"

typedef struct {
    const Model *model;
    uint32_t first_note;
} Numbered;

struct CoverageMeter {
    const World *world;
    const Chaos *chaos;
    Coverage *coverage;
    GArray *models;
    GArray *previous; /* each host's last note, plus one */
    Random random;
    bool keeps_first;
    bool keeps_conduct; /* only an enumeration reads it, and only of runs that it may extend */
};

static void set_bit(uint64_t *bits, uint32_t index)
{
    bits[index / 64] |= UINT64_C(1) << index % 64;
}

static bool has_bit(const uint64_t *bits, uint32_t index)
{
    return bits[index / 64] >> index % 64 & 1;
}

static bool is_transition(const Note *note)
{
    return note->kind != NOTE_DROP && note->kind != NOTE_COUNT;
}

static GArray *number_models(Protocols protocols)
{
    GArray *models = g_array_new(FALSE, FALSE, sizeof(Numbered));
    uint32_t notes = 0;

    for (; *protocols; protocols++) {
        for (const Model *const *model = (*protocols)->models; model && *model; model++) {
            g_array_append_vals(models, &(Numbered){*model, notes}, 1);
            for (const Note *note = (*model)->notes; note && note->name; note++)
                notes++;
        }
    }
    return models;
}

static guint find_model(const GArray *models, const Agent *agent)
{
    guint index = 0;

    while (index + 1 < models->len &&
           g_array_index(models, Numbered, index).model != agent_model(agent))
        index++;
    return index;
}

static void add_conduct(const CoverageMeter *meter, const Node *node, uint64_t deed)
{
    uint64_t *conduct = &meter->coverage->conduct;

    if (!meter->keeps_conduct)
        return;
    *conduct = hash_word(*conduct, (uint64_t)clock_now(meter->world->clock));
    *conduct = hash_word(hash_word(*conduct, node->number), deed);
}

static bool is_in_window(const CoverageMeter *meter)
{
    const SimTime now = clock_now(meter->world->clock);

    return now >= meter->chaos->from && now < meter->chaos->to;
}

/*
 * Half of the runs keep the first occasion, which finds its agent in a state of its own. In the
 * others the nth replaces the kept one with probability 1/n, so that all are as likely.
 */
static void sight(CoverageMeter *meter, uint32_t subject, const Node *node, const Node *peer,
                  const char *message)
{
    const SimTime now = clock_now(meter->world->clock);
    Coverage *coverage = meter->coverage;
    Sighting *sighting = coverage->sightings;

    if (!is_in_window(meter))
        return;
    while (sighting < coverage->sightings + coverage->sighting_count &&
           sighting->subject != subject)
        sighting++;
    if (sighting == coverage->sightings + COVERAGE_MOMENTS)
        return;
    coverage->sighting_count += sighting->occasions == 0;
    sighting->subject = subject;
    if (++sighting->occasions == 1 ||
        (!meter->keeps_first && random_below(&meter->random, sighting->occasions) == 0)) {
        sighting->moment = (Moment){now, node->number + 1, peer ? peer->number + 1 : 0, ""};
        g_strlcpy(sighting->moment.message, message, sizeof sighting->moment.message);
    }
}

/* Notes that agents declare for themselves are known only by name, and come after all others. */
static uint32_t index_of_note(const Model *model, const Note *note)
{
    enum { OWN_NOTES = 256 };

    return model->own_notes ? (uint32_t)(hash_text(HASH_START, note->name) % OWN_NOTES)
                            : (uint32_t)(note - model->notes);
}

static void on_note(void *context, const Agent *agent, const Note *note)
{
    CoverageMeter *meter = context;
    const Numbered *model =
        &g_array_index(meter->models, Numbered, find_model(meter->models, agent));
    const uint32_t number =
        (model->first_note + index_of_note(model->model, note)) % COVERAGE_NOTES;
    const Host *host = agent_host(agent);

    set_bit(meter->coverage->notes, number);
    if (!is_transition(note))
        return;
    if (host->number >= meter->previous->len)
        g_array_set_size(meter->previous, host->number + 1);

    uint32_t *previous = &g_array_index(meter->previous, uint32_t, host->number);

    set_bit(meter->coverage->steps,
            hash_word(hash_word(HASH_START, *previous), number) % COVERAGE_STEPS);
    *previous = number + 1;
    add_conduct(meter, host->node, number);
    sight(meter, number, host->node, NULL, "");
}

static uint32_t subject_named(const char *name, uint64_t variant)
{
    return (uint32_t)(COVERAGE_NOTES +
                      hash_word(hash_text(HASH_START, name), variant) % COVERAGE_NOTES);
}

static const Node *any_receiver(CoverageMeter *meter, const Circuit *circuit, const Frame *frame)
{
    const Node *receiver = circuit->root;
    uint64_t seen = 0;

    if (frame->sender != circuit->root)
        return receiver;
    LIST_FOR_EACH (item, &circuit->leaves) {
        if (random_below(&meter->random, ++seen) == 0)
            receiver = CONTAINER_OF(item, Leaf, in_circuit)->node;
    }
    return receiver;
}

/* A type of message plays another part when a server sends it, or sends it to many. */
static void on_frame_sent(void *context, const Circuit *circuit, Frame *frame)
{
    const CoverageMeter *meter = context;

    if (meter->keeps_conduct)
        add_conduct(meter, frame->sender,
                    hash_octets(circuit->number, frame->octets, frame->type ? frame->length : 0));
    if (frame->type && is_in_window(context))
        sight(context,
              subject_named(frame->type, 2U * frame->sender->host->is_server + circuit->multipoint),
              frame->sender, any_receiver(context, circuit, frame), frame->type);
}

static void on_leaf(void *context, const Leaf *leaf, LifeEvent event)
{
    const Circuit *circuit = leaf->circuit;
    const bool is_first = circuit->life.connected == TIME_NEVER;

    add_conduct(context, circuit->root, hash_word(circuit->number, event));
    if (event != LIFE_CONNECTED)
        sight(context, subject_named("leaf", 8U * circuit->role + 2U * event + is_first),
              circuit->root, leaf->node, "");
}

CoverageMeter *coverage_meter_new(World *world, const Chaos *chaos, Coverage *coverage)
{
    CoverageMeter *meter = g_new(CoverageMeter, 1);

    *meter = (CoverageMeter){world,
                             chaos,
                             coverage,
                             number_models(world->protocols),
                             g_array_new(FALSE, TRUE, sizeof(uint32_t)),
                             .random = random_stream(world->seed, "coverage", "")};
    meter->keeps_conduct = chaos->guide.choices.wanted != CHOICES_UNWANTED;
    meter->keeps_first = random_below(&meter->random, 2) == 0;
    world_observe(world, &(HostObserver){meter, .noted = on_note});
    network_observe(world->network,
                    &(AtmObserver){meter, .leaf_changed = on_leaf, .frame_sent = on_frame_sent});
    return meter;
}

void coverage_meter_free(CoverageMeter *meter)
{
    for (guint i = 0; i < meter->world->hosts->len; i++) {
        const Host *host = meter->world->hosts->pdata[i];

        for (guint j = 0; j < host->agents->len; j++)
            set_bit(&meter->coverage->models,
                    find_model(meter->models, host->agents->pdata[j]) % COVERAGE_MODELS);
    }
    g_array_unref(meter->models);
    g_array_unref(meter->previous);
    g_free(meter);
}

static bool merge_bits(uint64_t *total, const uint64_t *bits, size_t words)
{
    uint64_t fresh = 0;

    for (size_t i = 0; i < words; i++) {
        fresh |= bits[i] & ~total[i];
        total[i] |= bits[i];
    }
    return fresh != 0;
}

bool coverage_merge(Coverage *total, const Coverage *coverage)
{
    const bool new_notes = merge_bits(total->notes, coverage->notes, G_N_ELEMENTS(total->notes));

    total->models |= coverage->models;
    return merge_bits(total->steps, coverage->steps, G_N_ELEMENTS(total->steps)) || new_notes;
}

static void describe_model(const Coverage *total, const Numbered *numbered, GString *out)
{
    g_autoptr(GString) missed = g_string_new(NULL);
    const Note *notes = numbered->model->notes;
    unsigned reached = 0, all = 0;

    for (uint32_t i = 0; notes && notes[i].name; i++) {
        if (!is_transition(&notes[i]))
            continue;
        all++;
        if (has_bit(total->notes, (numbered->first_note + i) % COVERAGE_NOTES))
            reached++;
        else
            g_string_append_printf(missed, "%s%s",
                                   missed->len ? ", " : "; never reached: ", notes[i].name);
    }
    if (all > 0)
        g_string_append_printf(out, "  %s: %u of %u transitions%s\n", numbered->model->name,
                               reached, all, missed->str);
}

void coverage_describe(const Coverage *total, Protocols protocols, GString *out)
{
    g_autoptr(GArray) models = number_models(protocols);

    for (guint i = 0; i < models->len; i++) {
        if (has_bit(&total->models, i % COVERAGE_MODELS))
            describe_model(total, &g_array_index(models, Numbered, i), out);
    }
}
