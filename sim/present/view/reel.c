#include "sim/present/view/reel.h"

#include "sim/core/units.h"
#include "sim/host/host.h"
#include "sim/present/chart/fields.h"
#include "sim/study/escape.h"

#include <math.h>
#include <zlib.h>

/* Of JSON. A browser needs about a second to read so much; states it reads only when asked. */
enum { MOST_OCTETS = 24 << 20, MOST_OCTETS_OF_STATES = 72 << 20, COMPRESSION_LEVEL = 4 };
enum { LONGEST_WHOLE_LIST = 16, MEAN_PIECE = 8 };

const char *const reel_names[REEL_COUNT] = {"messages", "signalling", "packets", "states",
                                            "branches", "links",      "load",    "gaps"};

struct Reel {
    const Film *film;
    GString *rows, *pool; /* each item with a comma before it */
    GHashTable *places;   /* by JSON: the place in the pool, plus 1 */
    GHashTable *texts;    /* by GString, likewise: describing one is slow */
    GHashTable *numbers;  /* by the bits of a double, likewise */
    SimTime full_at;
};

static void free_string(void *string)
{
    g_string_free(string, TRUE);
}

/* GLib's own would give all round numbers one hash, as it takes only the low half. */
static guint hash_bits(const void *bits)
{
    return (guint)(*(const uint64_t *)bits * UINT64_C(0x9e3779b97f4a7c15) >> 32);
}

void film_init(Film *film, SimTime from, SimTime to)
{
    *film = (Film){from, to, .hosts = g_ptr_array_new_with_free_func(g_free)};
    for (ReelId id = 0; id < REEL_COUNT; id++) {
        const Reel reel = {film,
                           g_string_new(NULL),
                           g_string_new(NULL),
                           g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                           g_hash_table_new_full((GHashFunc)g_string_hash,
                                                 (GEqualFunc)g_string_equal, free_string, NULL),
                           g_hash_table_new_full(hash_bits, g_int64_equal, g_free, NULL),
                           TIME_NEVER};

        film->reels[id] = g_memdup2(&reel, sizeof reel);
    }
}

void film_clear(Film *film)
{
    for (ReelId id = 0; id < REEL_COUNT; id++) {
        g_string_free(film->reels[id]->rows, TRUE);
        g_string_free(film->reels[id]->pool, TRUE);
        g_hash_table_unref(film->reels[id]->places);
        g_hash_table_unref(film->reels[id]->texts);
        g_hash_table_unref(film->reels[id]->numbers);
        g_free(film->reels[id]);
    }
    g_ptr_array_unref(film->hosts);
}

int64_t reel_seconds(double time_s)
{
    return isfinite(time_s) ? llround(time_s * 1e9) : REEL_NONE;
}

int64_t reel_time(SimTime time)
{
    return time == TIME_NEVER ? REEL_NONE : reel_seconds(time_seconds(time));
}

bool reel_is_full(const Reel *reel)
{
    return reel->full_at != TIME_NEVER;
}

void json_append_integer(GString *json, int64_t integer)
{
    char digits[24], *first = digits + sizeof digits;

    for (int64_t rest = ABS(integer); rest > 0 || first == digits + sizeof digits; rest /= 10)
        *--first = (char)('0' + rest % 10);
    if (integer < 0)
        *--first = '-';
    g_string_append_len(json, first, digits + sizeof digits - first);
}

void reel_add_row(Reel *reel, SimTime time, const int64_t *row, size_t width)
{
    if (reel_is_full(reel))
        return;
    for (size_t i = 0; i < width; i++)
        json_append_integer(g_string_append_c(reel->rows, ','), row[i]);
    if (reel->rows->len + reel->pool->len >
        (reel == reel->film->reels[REEL_STATES] ? MOST_OCTETS_OF_STATES : MOST_OCTETS))
        reel->full_at = time;
}

/* The pool. */

int64_t reel_json(Reel *reel, const char *json)
{
    if (!json || reel_is_full(reel))
        return REEL_NONE;

    guint place = GPOINTER_TO_UINT(g_hash_table_lookup(reel->places, json));

    if (place == 0) {
        place = g_hash_table_size(reel->places) + 1;
        g_hash_table_insert(reel->places, g_strdup(json), GUINT_TO_POINTER(place));
        g_string_append(g_string_append_c(reel->pool, ','), json);
    }
    return place - 1;
}

static void append_unquoted(GString *json, const char *text)
{
    const char *end = text;

    while (g_ascii_isprint(*end))
        end++;

    g_autofree char *escaped = *end ? escape_line(text) : NULL;

    for (const char *letter = escaped ? escaped : text; *letter; letter++) {
        if (*letter == '"' || *letter == '\\')
            g_string_append_c(json, '\\');
        g_string_append_c(json, *letter);
    }
}

void json_append_text(GString *json, const char *text)
{
    append_unquoted(g_string_append_c(json, '"'), text);
    g_string_append_c(json, '"');
}

int64_t reel_text(Reel *reel, const char *text)
{
    g_autoptr(GString) json = g_string_new(NULL);

    json_append_text(json, text);
    return reel_json(reel, json->str);
}

/* Ends a list or a record, each of whose members has a comma after it. */
static int64_t pool_closed(Reel *reel, GString *json, char bracket)
{
    g_string_truncate(json, MAX(json->len - 1, 1));
    return reel_json(reel, g_string_append_c(json, bracket)->str);
}

static void append_place(GString *json, int64_t place)
{
    json_append_integer(json, place);
    g_string_append_c(json, ',');
}

/*
 * A long one is [null, PIECE…]. Its items decide where the pieces end, so that a list which gains
 * or loses one still has most of its pieces in the pool.
 */
static int64_t pool_list(Reel *reel, const GPtrArray *items)
{
    g_autoptr(GString) piece = g_string_new("["), pieces = g_string_new("[null,");
    const bool is_long = items->len > LONGEST_WHOLE_LIST;

    for (guint i = 0; i < items->len; i++) {
        const int64_t place = reel_value(reel, items->pdata[i]);

        append_place(piece, place);
        if (is_long && (place % MEAN_PIECE == 0 || i + 1 == items->len)) {
            append_place(pieces, pool_closed(reel, piece, ']'));
            g_string_assign(piece, "[");
        }
    }
    return pool_closed(reel, is_long ? pieces : piece, ']');
}

/* [false, NAMES, VALUE…], where NAMES has a line for each. Any items go by their numbers. */
static int64_t pool_record(Reel *reel, const Value *table)
{
    g_autoptr(GString) names = g_string_new("\""), json = g_string_new("[false,");

    for (guint i = 0; i < table->items->len; i++)
        g_string_append_printf(names, "%u\\n", i + 1);
    for (guint i = 0; i < table->fields->len; i++) {
        append_unquoted(names, ((const Value *)table->fields->pdata[i])->name);
        g_string_append(names, "\\n");
    }
    append_place(json, reel_json(reel, g_string_append_c(names, '"')->str));
    for (guint i = 0; i < table->items->len; i++)
        append_place(json, reel_value(reel, table->items->pdata[i]));
    for (guint i = 0; i < table->fields->len; i++)
        append_place(json, reel_value(reel, table->fields->pdata[i]));
    return pool_closed(reel, json, ']');
}

static int64_t pool_octets(Reel *reel, const GString *octets)
{
    const gsize known = GPOINTER_TO_SIZE(g_hash_table_lookup(reel->texts, octets));

    if (known > 0)
        return (int64_t)known - 1;

    g_autofree char *text = fields_describe_text(octets, reel->film->hosts);
    const int64_t place = reel_text(reel, text);

    if (place != REEL_NONE && octets->len <= ATM_ADDRESS_LENGTH)
        g_hash_table_insert(reel->texts, g_string_new_len(octets->str, (gssize)octets->len),
                            GSIZE_TO_POINTER((gsize)place + 1));
    return place;
}

static char *name_object(const Value *value)
{
    const Host *host = value_as_object(value, "host");
    const Node *node = host ? host->node : value_as_object(value, "switch");
    const Agent *agent = value_as_object(value, "agent");

    return node    ? g_strdup(node->name)
           : agent ? g_strdup(agent_name(agent))
                   : value_describe(value);
}

static int64_t pool_number(Reel *reel, const Value *value)
{
    uint64_t bits;

    memcpy(&bits, &value->number, sizeof bits);

    const gsize known = GPOINTER_TO_SIZE(g_hash_table_lookup(reel->numbers, &bits));

    if (known > 0)
        return (int64_t)known - 1;

    g_autofree char *text = value_describe(value);
    const int64_t place = reel_json(reel, text);

    if (place != REEL_NONE)
        g_hash_table_insert(reel->numbers, g_memdup2(&bits, sizeof bits),
                            GSIZE_TO_POINTER((gsize)place + 1));
    return place;
}

/* JavaScript's numbers would round a larger integer. */
static bool is_plain(const Value *value)
{
    const int64_t largest = INT64_C(1) << 53;

    return value->kind == VALUE_BOOL || (value->kind == VALUE_INTEGER &&
                                         value->integer >= -largest && value->integer <= largest);
}

int64_t reel_value(Reel *reel, const Value *value)
{
    if (!value)
        return REEL_NONE;
    if (value->kind == VALUE_TABLE)
        return value->fields->len > 0 ? pool_record(reel, value) : pool_list(reel, value->items);
    if (value->kind == VALUE_TEXT)
        return pool_octets(reel, value->text);
    if (value->kind == VALUE_NUMBER && isfinite(value->number))
        return pool_number(reel, value);

    g_autofree char *text = name_object(value);

    return is_plain(value) ? reel_json(reel, text) : reel_text(reel, text);
}

/* Packing. */

char *json_pack(const GString *json)
{
    enum { AS_GZIP = 16, USUAL_MEMORY = 8 };
    const size_t room = json->len + json->len / 8 + 1024; /* more than deflate ever needs */
    g_autofree uint8_t *packed = g_malloc(room);
    z_stream stream = {.next_in = (Bytef *)json->str,
                       .avail_in = (uInt)json->len,
                       .next_out = packed,
                       .avail_out = (uInt)room};

    deflateInit2(&stream, COMPRESSION_LEVEL, Z_DEFLATED, MAX_WBITS + AS_GZIP, USUAL_MEMORY,
                 Z_DEFAULT_STRATEGY);

    const int result = deflate(&stream, Z_FINISH);
    const size_t size = stream.total_out;

    g_assert(result == Z_STREAM_END);
    deflateEnd(&stream);
    return g_base64_encode(packed, size);
}

static Value *pack_reel(const Reel *reel)
{
    if (reel_is_full(reel))
        return value_integer(reel->full_at);

    g_autoptr(GString) json = g_string_new("{\"rows\":[");

    g_string_append(json, reel->rows->str + (reel->rows->len > 0));
    g_string_append(json, "],\"pool\":[");
    g_string_append(json, reel->pool->str + (reel->pool->len > 0));
    g_string_append(json, "]}");

    g_autofree char *packed = json_pack(json);

    return value_text(packed);
}

void film_pack(const Film *film, Value *table)
{
    for (ReelId id = 0; id < REEL_COUNT; id++)
        value_set(table, reel_names[id], pack_reel(film->reels[id]));
}
