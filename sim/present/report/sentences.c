#include "sim/present/report/sentences.h"

#include "sim/present/plot/selection.h"
#include "sim/study/quantity.h"
#include "sim/study/value_codec.h"

#include <math.h>

enum { MOST_NAMED = 6, MOST_SENTENCES = 6, MOST_PAIRS = 3 };
enum { MOST_FOLLOWED = 40, MOST_PLACES = 200 }; /* for changes of order */

static const Ranking *ranking_of(const Contest *contest, guint place)
{
    return contest->rankings->pdata[place];
}

static GPtrArray *texts_new(void)
{
    return g_ptr_array_new_with_free_func(g_free);
}

/* Words. */

/* "a, b and c" */
static char *join(const GPtrArray *names)
{
    const guint named = names->len > MOST_NAMED ? MOST_NAMED - 1 : names->len;
    GString *list = g_string_new(NULL);

    for (guint i = 0; i < named; i++)
        g_string_append_printf(list, "%s%s",
                               i == 0               ? ""
                               : i + 1 < names->len ? ", "
                                                    : " and ",
                               (const char *)names->pdata[i]);
    if (named < names->len)
        g_string_append_printf(list, " and %u more", names->len - named);
    return g_string_free(list, FALSE);
}

static char *name_of(const Contest *contest, const Entry *entry)
{
    g_autoptr(GArray) parameters = g_array_new(FALSE, FALSE, sizeof(guint));

    return selection_label(contest->sweep, entry->combination,
                           g_array_append_val(parameters, contest->compared));
}

/* With the digits that set it apart from `other`, which may be NULL. */
static char *value_of(const Ranking *ranking, const Entry *entry, const Entry *other)
{
    const Tally *tally = &entry->tally;

    if (!entry->has_never)
        return quantity_format_apart(quantity_unit(ranking->measure->name), tally->mean,
                                     other ? other->tally.mean : tally->mean);
    return tally->count == 0 ? g_strdup("never")
                             : g_strdup_printf("never in %.0f of %.0f runs", (double)tally->nulls,
                                               (double)(tally->nulls + tally->count));
}

static const char *along_name(const Contest *contest)
{
    return ((const Parameter *)contest->sweep->parameters->pdata[contest->along])->name;
}

static char *place_value(const Contest *contest, guint place)
{
    return value_show(sweep_value(contest->sweep,
                                  ranking_at(ranking_of(contest, place), 0)->combination,
                                  (guint)contest->along));
}

/* "members = 4 to 16", "fault = cut and hang" or "every value of members" */
static char *name_places(const Contest *contest, const GArray *places)
{
    g_autoptr(GPtrArray) values = texts_new();

    if (places->len == contest->value_count && places->len > 1)
        return g_strconcat("every value of ", along_name(contest), NULL);
    for (guint i = 0; i < places->len; i++)
        g_ptr_array_add(values, place_value(contest, g_array_index(places, guint, i)));

    const guint last = places->len - 1;
    const bool is_range =
        contest->is_ordered && last > 1 && contest->rankings->len == contest->value_count &&
        g_array_index(places, guint, last) - g_array_index(places, guint, 0) == last;
    g_autofree char *list =
        is_range ? g_strconcat(values->pdata[0], " to ", values->pdata[last], NULL) : join(values);

    return g_strconcat(along_name(contest), " = ", list, NULL);
}

/* Two digits, and more rather than a 100% that is not one. */
static char *format_percent(double share)
{
    return share > 0.99995  ? g_strdup("over 99.99%")
           : share >= 0.995 ? g_strdup_printf("%.4g%%", 100 * share)
                            : g_strdup_printf("%.2g%%", 100 * share);
}

/* Claims: a text, and the places at which it holds. */

typedef struct {
    char *text;
    GArray *places;
} Claim;

static void clear_claim(void *item)
{
    g_free(((Claim *)item)->text);
    g_array_unref(((Claim *)item)->places);
}

static GArray *claims_new(void)
{
    GArray *claims = g_array_new(FALSE, FALSE, sizeof(Claim));

    g_array_set_clear_func(claims, clear_claim);
    return claims;
}

static void claim(GArray *claims, const char *text, guint place)
{
    guint i = 0;

    while (i < claims->len && !g_str_equal(g_array_index(claims, Claim, i).text, text))
        i++;
    if (i == claims->len)
        g_array_append_vals(claims,
                            &(Claim){g_strdup(text), g_array_new(FALSE, FALSE, sizeof(guint))}, 1);
    g_array_append_val(g_array_index(claims, Claim, i).places, place);
}

/* The lowest and the highest. */

/* The entry at one end of a ranking, and those that are not clearly apart from it. */
typedef struct {
    const Entry *end;
    const Entry *rival; /* the nearest that does not equal it, or NULL */
    char *names;
    guint count;
    bool is_unclear;
} Front;

static int compare_choices(const void *a, const void *b)
{
    return (int)(*(const Entry *const *)a)->choice - (int)(*(const Entry *const *)b)->choice;
}

static Front find_front(const Contest *contest, const Ranking *ranking, bool is_top)
{
    const guint last = ranking->entries->len - 1;
    g_autoptr(GPtrArray) members = g_ptr_array_new();
    g_autoptr(GPtrArray) names = texts_new();
    Front front = {.end = ranking_at(ranking, is_top ? last : 0)};

    for (guint i = 0; i <= last; i++) {
        const Entry *entry = ranking_at(ranking, is_top ? last - i : i);
        const Order order = i == 0 ? ORDER_EQUAL : ranking_order(ranking, front.end, entry);

        if (order == ORDER_EQUAL || order == ORDER_UNCLEAR)
            g_ptr_array_add(members, (void *)entry);
        if (order != ORDER_EQUAL && (!front.rival || (order == ORDER_UNCLEAR && !front.is_unclear)))
            front.rival = entry;
        front.is_unclear |= order == ORDER_UNCLEAR;
    }
    g_ptr_array_sort(members, compare_choices);
    for (guint i = 0; i < members->len; i++)
        g_ptr_array_add(names, name_of(contest, members->pdata[i]));
    front.names = join(names);
    front.count = names->len;
    return front;
}

/* "a has no value, and of the others "; or empty. */
static char *describe_absent(const Contest *contest, const Ranking *ranking)
{
    g_autoptr(GPtrArray) names = texts_new();

    if (ranking->absent->len == 0 || ranking->entries->len == 1)
        return g_strdup("");
    for (guint i = 0; i < ranking->absent->len; i++)
        g_ptr_array_add(names, name_of(contest, &g_array_index(ranking->absent, Entry, i)));

    g_autofree char *list = join(names);

    return g_strdup_printf("%s %s no value, and of the others ", list,
                           names->len == 1 ? "has" : "have");
}

static char *describe_lowest(const Contest *contest, const Ranking *ranking)
{
    const Front front = find_front(contest, ranking, false);
    g_autofree char *names = front.names;

    if (front.is_unclear)
        return g_strdup_printf("the intervals cannot tell which of %s is lowest", names);
    if (!front.rival)
        return g_strdup_printf(front.count == 1 ? "only %s has a value" : "%s are equal", names);
    return g_strdup_printf(front.count == 1 ? "%s is lowest" : "%s are equal and lowest", names);
}

/* A share makes sense only of two values above 0. */
static void write_lead(const Contest *contest, const GArray *places, GString *out)
{
    double least = INFINITY, most = 0;

    for (guint i = 0; i < places->len; i++) {
        const Ranking *ranking = ranking_of(contest, g_array_index(places, guint, i));
        const Front front = find_front(contest, ranking, false);

        g_free(front.names);
        if (front.is_unclear || !front.rival || front.rival->has_never)
            return;

        const double low = ranking_beside(ranking, front.end, front.rival).tally.mean;
        const double next = ranking_beside(ranking, front.rival, front.end).tally.mean;

        if (low <= 0)
            return;
        least = fmin(least, 1 - low / next);
        most = fmax(most, 1 - low / next);
    }

    g_autofree char *from = format_percent(least), *to = format_percent(most);

    if (g_str_equal(from, to))
        g_string_append_printf(out, ", %s below the next", from);
    else
        g_string_append_printf(out, ", %s to %s below the next", from, to);
}

/* Those of the last place. A lead is of the seeds that showed it, lest it be one of other seeds. */
static void write_values(const Contest *contest, const GArray *places, bool is_top, GString *out)
{
    const guint place = g_array_index(places, guint, places->len - 1);
    const Ranking *ranking = ranking_of(contest, place);
    const Front front = find_front(contest, ranking, is_top);
    g_autofree char *at = places->len > 1 ? place_value(contest, place) : NULL;
    const bool is_against = front.rival && !is_top, is_apart = is_against && !front.is_unclear;
    const Entry end = is_apart ? ranking_beside(ranking, front.end, front.rival) : *front.end;
    const Entry next = is_apart ? ranking_beside(ranking, front.rival, front.end)
                                : *(is_against ? front.rival : front.end);
    g_autofree char *value = value_of(ranking, &end, is_apart ? &next : NULL);
    g_autofree char *name = name_of(contest, front.end);

    g_free(front.names);
    g_string_append(out, " (");
    if (at)
        g_string_append_printf(out, "at %s: ", at);
    g_string_append(out, value);
    if (front.is_unclear)
        g_string_append_printf(out, " for %s", name);
    if (is_against) {
        g_autofree char *other = value_of(ranking, &next, is_apart ? &end : NULL);
        g_autofree char *rival = name_of(contest, front.rival);

        g_string_append_printf(out, ", against %s for %s", other, rival);
        if (end.tally.mean != front.end->tally.mean || next.tally.mean != front.rival->tally.mean)
            g_string_append_printf(out, ", in the %.0f seeds that both have",
                                   (double)end.tally.count);
    }
    g_string_append(out, ").\n");
}

static void write_lowest(const Contest *contest, GString *out)
{
    g_autoptr(GArray) claims = claims_new();

    for (guint place = 0; place < contest->rankings->len; place++) {
        g_autofree char *absent = describe_absent(contest, ranking_of(contest, place));
        g_autofree char *lowest = describe_lowest(contest, ranking_of(contest, place));
        g_autofree char *text = g_strconcat(absent, lowest, NULL);

        claim(claims, text, place);
    }
    for (guint i = 0; i < MIN(claims->len, MOST_SENTENCES); i++) {
        const Claim *each = &g_array_index(claims, Claim, i);
        g_autofree char *places = contest->along < 0 ? NULL : name_places(contest, each->places);
        const gsize start = out->len;

        if (places)
            g_string_append_printf(out, "At %s: ", places);
        g_string_append(out, each->text);
        if (!places &&
            (g_str_has_prefix(each->text, "the ") || g_str_has_prefix(each->text, "only ")))
            out->str[start] = g_ascii_toupper(out->str[start]); /* but a name stays as it is */
        write_lead(contest, each->places, out);
        write_values(contest, each->places, false, out);
    }
    if (claims->len > MOST_SENTENCES)
        g_string_append(out, "At further values it is otherwise; see the table.\n");
}

/* Only if it is clear, the same everywhere, and not all that is left beside the lowest. */
static void write_highest(const Contest *contest, GString *out)
{
    g_autoptr(GArray) claims = claims_new();
    bool is_news = false, is_whole = contest->rankings->len == contest->value_count;

    for (guint place = 0; place < contest->rankings->len; place++) {
        const Ranking *ranking = ranking_of(contest, place);
        const Front top = find_front(contest, ranking, true);
        const Front bottom = find_front(contest, ranking, false);
        g_autofree char *text =
            g_strdup_printf(top.count == 1 ? "%s is highest" : "%s are highest", top.names);

        g_free(top.names);
        g_free(bottom.names);
        if (top.is_unclear || !top.rival)
            return;
        is_news |= bottom.count + top.count < ranking->entries->len;
        is_whole &= ranking->absent->len == 0;
        claim(claims, text, place);
    }
    if (claims->len != 1 || !is_news)
        return;
    g_string_append(out, g_array_index(claims, Claim, 0).text);
    g_string_append(out, !is_whole                    ? " of those that have a value"
                         : contest->rankings->len > 1 ? " throughout"
                                                      : "");
    write_values(contest, g_array_index(claims, Claim, 0).places, true, out);
}

/* Changes of order. */

static Order order_at(const Contest *contest, guint place, const Entry *a, const Entry *b)
{
    const Ranking *ranking = ranking_of(contest, place);
    const Entry *first = ranking_find(ranking, a->choice),
                *second = ranking_find(ranking, b->choice);

    return first && second ? ranking_order(ranking, first, second) : ORDER_UNCLEAR;
}

/* If `a` is lower than `b` at `to`, and was higher where they were last apart: that place. Or -1.
 */
static int find_change(const Contest *contest, guint to, const Entry *a, const Entry *b)
{
    if (order_at(contest, to, a, b) != ORDER_LOWER)
        return -1;
    for (guint from = to; from-- > 0;) {
        const Order order = order_at(contest, from, a, b);

        if (order == ORDER_LOWER || order == ORDER_HIGHER)
            return order == ORDER_HIGHER ? (int)from : -1;
    }
    return -1;
}

/* "a falls below b and c, and d below c"; or empty. */
static char *describe_changes(const Contest *contest, guint from, guint to, const int *changes)
{
    const Ranking *ranking = ranking_of(contest, to);
    const guint count = ranking->entries->len;
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < count; i++) {
        g_autoptr(GPtrArray) passed = texts_new();

        for (guint j = i + 1; j < count; j++) {
            if (changes[i * count + j] == (int)from)
                g_ptr_array_add(passed, name_of(contest, ranking_at(ranking, j)));
        }

        g_autofree char *name = name_of(contest, ranking_at(ranking, i)), *names = join(passed);

        if (passed->len > 0)
            g_string_append_printf(text, text->len ? ", and %s below %s" : "%s falls below %s",
                                   name, names);
    }
    return g_string_free(text, FALSE);
}

static void find_changes(const Contest *contest, guint to, GPtrArray *sentences)
{
    const Ranking *ranking = ranking_of(contest, to);
    const guint count = ranking->entries->len;
    g_autofree int *changes = g_new0(int, (size_t)count *count);
    g_autofree char *last = place_value(contest, to);

    for (guint i = 0; i < count; i++) {
        for (guint j = i + 1; j < count; j++)
            changes[i * count + j] =
                find_change(contest, to, ranking_at(ranking, i), ranking_at(ranking, j));
    }
    for (guint from = 0; from < to; from++) {
        g_autofree char *first = place_value(contest, from);
        g_autofree char *text = describe_changes(contest, from, to, changes);

        if (*text)
            g_ptr_array_add(sentences,
                            g_strdup_printf("The order changes between %s = %s and %s: %s.\n",
                                            along_name(contest), first, last, text));
    }
}

static void write_changes(const Contest *contest, GString *out)
{
    g_autoptr(GPtrArray) sentences = texts_new();
    guint to = 1;

    for (; to < contest->rankings->len && sentences->len <= MOST_SENTENCES &&
           ranking_of(contest, to)->entries->len <= MOST_FOLLOWED && to <= MOST_PLACES;
         to++)
        find_changes(contest, to, sentences);
    for (guint i = 0; i < MIN(sentences->len, MOST_SENTENCES); i++)
        g_string_append(out, sentences->pdata[i]);
    if (to < contest->rankings->len || sentences->len > MOST_SENTENCES)
        g_string_append(out, "For further changes of order, see the table.\n");
}

/* Neighbours that the intervals cannot tell apart, but for those named as perhaps the lowest. */

static void find_doubts(const Contest *contest, guint place, GArray *claims)
{
    const Ranking *ranking = ranking_of(contest, place);

    for (guint i = 2; i < ranking->entries->len; i++) {
        const Entry *a = ranking_at(ranking, i - 1), *b = ranking_at(ranking, i);

        if (ranking_order(ranking, a, b) != ORDER_UNCLEAR ||
            ranking_order(ranking, ranking_at(ranking, 0), b) != ORDER_LOWER)
            continue;

        g_autofree char *first = name_of(contest, a->choice < b->choice ? a : b);
        g_autofree char *second = name_of(contest, a->choice < b->choice ? b : a);
        g_autofree char *text = g_strconcat(first, " from ", second, NULL);

        claim(claims, text, place);
    }
}

static void write_doubts(const Contest *contest, GString *out)
{
    g_autoptr(GArray) claims = claims_new();

    for (guint place = 0; place < contest->rankings->len; place++)
        find_doubts(contest, place, claims);
    for (guint i = 0; i < MIN(claims->len, MOST_PAIRS); i++) {
        const Claim *each = &g_array_index(claims, Claim, i);
        g_autofree char *places = contest->along < 0 ? NULL : name_places(contest, each->places);

        g_string_append_printf(out, "%s%s%s%s", i ? ", nor " : "The intervals cannot tell ",
                               each->text, places ? " at " : "", places ? places : "");
    }
    if (claims->len > MOST_PAIRS)
        g_string_append_printf(out, ", nor %u more pair%s", claims->len - MOST_PAIRS,
                               claims->len == MOST_PAIRS + 1 ? "" : "s");
    g_string_append(out, claims->len ? ".\n" : "");
}

void sentences_write(const Contest *contest, GString *out)
{
    write_lowest(contest, out);
    write_highest(contest, out);
    if (contest->is_ordered)
        write_changes(contest, out);
    write_doubts(contest, out);
    if (contest->rankings->len < contest->value_count)
        g_string_append_printf(out, "At %u of the %u values of %s, no run has a value.\n",
                               contest->value_count - contest->rankings->len, contest->value_count,
                               along_name(contest));
    g_string_truncate(out, out->len - strlen("\n"));
}
