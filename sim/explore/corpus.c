#include "sim/explore/corpus.h"

enum { MOST_ENTRIES = 2048, MOST_CONTESTANTS = 8 };

typedef struct {
    Trial trial; /* repeats it */
    uint32_t sighting_count;
    Sighting sightings[COVERAGE_MOMENTS];
} Entry;

struct Corpus {
    uint64_t first_seed, combinations;
    Coverage total;
    GPtrArray *entries;
    uint64_t kept;
    uint32_t runs_with[2 * COVERAGE_NOTES]; /* by subject */
};

static void entry_free(void *entry)
{
    trial_clear(&((Entry *)entry)->trial);
    g_free(entry);
}

Corpus *corpus_new(uint64_t first_seed, uint64_t combinations)
{
    Corpus *corpus = g_new0(Corpus, 1);

    corpus->first_seed = first_seed;
    corpus->combinations = combinations;
    corpus->entries = g_ptr_array_new_with_free_func(entry_free);
    return corpus;
}

void corpus_free(Corpus *corpus)
{
    g_ptr_array_unref(corpus->entries);
    g_free(corpus);
}

const Coverage *corpus_coverage(const Corpus *corpus)
{
    return &corpus->total;
}

/* A run that has failed is not built upon: its variations would mostly fail in the same way. */
void corpus_learn(Corpus *corpus, const Trial *trial, const TrialResult *result, bool is_notable)
{
    const Coverage *coverage = &result->coverage;
    const bool is_new = coverage_merge(&corpus->total, coverage) || is_notable;

    for (uint32_t i = 0; i < coverage->sighting_count; i++)
        corpus->runs_with[coverage->sightings[i].subject]++;
    if (!is_new || result->kind_count > 0 || coverage->sighting_count == 0)
        return;
    if (corpus->entries->len < MOST_ENTRIES)
        g_ptr_array_add(corpus->entries, g_new0(Entry, 1));

    Entry *entry = corpus->entries->pdata[corpus->kept++ % MOST_ENTRIES];

    trial_clear(&entry->trial);
    entry->trial = trial_repeating(trial, result->schedule);
    entry->sighting_count = coverage->sighting_count;
    memcpy(entry->sightings, coverage->sightings, sizeof entry->sightings);
}

typedef struct {
    const Entry *entry;
    const Sighting *sighting;
} Target;

static Target any_moment(const Corpus *corpus, Random *random)
{
    const Entry *entry = corpus->entries->pdata[random_below(random, corpus->entries->len)];

    return (Target){entry, &entry->sightings[random_below(random, entry->sighting_count)]};
}

/* Of a few moments, the one whose kind the fewest runs have seen. */
static Target rare_moment(const Corpus *corpus, Random *random)
{
    Target rarest = any_moment(corpus, random);

    for (uint64_t left = random_below(random, MOST_CONTESTANTS); left > 0; left--) {
        const Target rival = any_moment(corpus, random);

        if (corpus->runs_with[rival.sighting->subject] <
            corpus->runs_with[rarest.sighting->subject])
            rarest = rival;
    }
    return rarest;
}

/* The sending of a message, however common: those that every run sends win no contest. */
static Target message_moment(const Corpus *corpus, Random *random)
{
    Target target = any_moment(corpus, random);

    for (int left = MOST_CONTESTANTS; left > 0 && !*target.sighting->moment.message; left--)
        target = any_moment(corpus, random);
    return target;
}

static Trial aim(const Corpus *corpus, Random *random)
{
    const Target target =
        (random_below(random, 2) == 0 ? rare_moment : message_moment)(corpus, random);
    Trial trial = trial_repeating(&target.entry->trial, target.entry->trial.guide.base);

    trial.guide.mode = CHAOS_VARY;
    trial.guide.aim = target.sighting->moment;
    trial.guide.variation = random_bits(random);
    return trial;
}

bool corpus_rare_moment(const Corpus *corpus, uint64_t number, Trial *trial, SimTime *time)
{
    Random random = random_stream(corpus->first_seed + number, "explorer", "enumeration");

    if (corpus->entries->len == 0)
        return false;

    const Target target = rare_moment(corpus, &random);
    g_autoptr(Schedule) steps = schedule_copy(target.entry->trial.guide.base);

    *time = target.sighting->moment.time;
    while (steps->len > 0 && schedule_at(steps, steps->len - 1)->start > *time)
        g_array_set_size(steps, steps->len - 1);
    *trial = trial_repeating(&target.entry->trial, steps);
    return true;
}

/* Many runs are drawn afresh, so that the corpus does not narrow the search. */
Trial corpus_plan(const Corpus *corpus, uint64_t number)
{
    Random random = random_stream(corpus->first_seed + number, "explorer", "");

    if (corpus->entries->len > 0 && random_below(&random, 5) < 3)
        return aim(corpus, &random);
    return (Trial){number % corpus->combinations, .seed = corpus->first_seed + number};
}
