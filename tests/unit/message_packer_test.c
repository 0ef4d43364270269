/* The view `messages` gives back what was put in. */
#include "sim/trace/store.h"

enum { MESSAGES = 900, LONGEST = 65535, RUNS = 2 };

/* Edits of the one before, with many octets that are 0, at lengths around each place of a cut. */
static size_t next_message(GRand *random, uint8_t *octets, int number)
{
    static const size_t lengths[] = {0,   1,    63,   64,   65,      320,
                                     321, 1088, 1089, 1091, LONGEST, LONGEST};
    const size_t length = lengths[g_rand_int_range(random, 0, G_N_ELEMENTS(lengths))];

    for (int edits = number % 8; edits > 0 && length > 0; edits--)
        octets[g_rand_int_range(random, 0, (int)length)] = (uint8_t)g_rand_int(random);
    return length;
}

static void test_round_trip(void)
{
    g_autoptr(Database) database = database_create_scratch();
    g_autoptr(Store) store = store_new(database);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autofree uint8_t *octets = g_malloc0(LONGEST);

    store_create_tables(database, TRACE_CONTROL);
    database_execute_script(database, "CREATE TABLE plain AS SELECT * FROM main.messages");
    for (int i = 0; i < MESSAGES * RUNS; i++) {
        const size_t length = next_message(random, octets, i);
        const Fields row = FIELDS(field_integer(1 + i / MESSAGES), field_real(i / 7.0),
                                  field_real(i % 5 ? i / 3.0 : NAN), field_text("P"),
                                  field_text(i % 2 ? "ab" : "a"), field_text(i % 2 ? "c" : "bc"),
                                  field_text("7"), field_number((uint64_t)i % 3),
                                  field_blob(octets, length), field_number((uint64_t)i % 4));

        store_add(store, (uint64_t)row.items[0].integer, TABLE_MESSAGES,
                  (Fields){row.items + 1, row.count - 1});
        database_execute(database, "INSERT INTO plain VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row);
    }
    store_flush(store);

    g_autoptr(Query) packed = query_new(database, "SELECT * FROM main.messages", NO_FIELDS);
    g_autoptr(Query) plain = query_new(database, "SELECT * FROM plain", NO_FIELDS);

    for (int i = 0; i < MESSAGES * RUNS; i++) {
        g_assert_true(query_next(packed) && query_next(plain));
        for (int column = 0; column < (int)query_width(plain); column++) {
            const Field got = query_field(packed, column), wanted = query_field(plain, column);

            g_assert_cmpint(got.kind, ==, wanted.kind);
            g_assert_cmpint(got.integer, ==, wanted.integer); /* or its bits, or its length */
            g_assert_true(!field_has_octets(&wanted) ||
                          memcmp(got.octets, wanted.octets, wanted.length) == 0);
        }
    }
    g_assert_false(query_next(packed));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/message-packer/round-trip", test_round_trip);
    return g_test_run();
}
