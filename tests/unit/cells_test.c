/* The cell path and AAL5 against arithmetic. At 424 Mb/s a cell takes one microsecond. */
#include "tests/unit/cell_rig.h"

enum { LABEL = LABEL_FIRST_USER_VCI, IN = 0, OUT = 2, OTHER_IN = 4 };

static const uint8_t filler[AAL5_MAX_SDU];

/* Two hosts send through one switch to a third, over links without delay. */
static Rig *star(NodeConfig config, double out_rate_bps)
{
    const NodeConfig host = {.queue = 100000, .epd_threshold = 1};
    Rig *rig = rig_new();
    Node *hub = rig_node(rig, NODE_SWITCH, config);

    rig_link(rig, rig_node(rig, NODE_HOST, host), hub, 424e6, 0);
    rig_link(rig, hub, rig_node(rig, NODE_HOST, host), out_rate_bps, 0);
    rig_link(rig, rig_node(rig, NODE_HOST, host), hub, 424e6, 0);
    cells_connect(rig_port(rig, IN), LABEL, rig_port(rig, OUT), LABEL);
    cells_connect(rig_port(rig, OTHER_IN), LABEL, rig_port(rig, OUT), LABEL + 1);
    return rig;
}

static void send_cells(Rig *rig, uint32_t port, size_t cells)
{
    rig_send(rig, port, LABEL, (Octets){filler, cells * CELL_PAYLOAD - AAL5_TRAILER});
}

/* The lengths in cells of what arrived, with "x" for a damaged frame. */
static void expect_frames(Rig *rig, const char *expected)
{
    g_autoptr(GString) got = g_string_new(NULL);

    clock_run_until(rig->clock, clock_now(rig->clock) + TIME_S);
    for (guint i = 0; i < rig->arrivals->len; i++) {
        const int64_t length = g_array_index(rig->arrivals, Arrival, i).length;

        g_string_append_printf(got, length < 0 ? "x " : "%d ",
                               (int)(length + AAL5_TRAILER) / CELL_PAYLOAD);
    }
    g_assert_cmpstr(g_strchomp(got->str), ==, expected);
}

static SimTime arrival_time(const Rig *rig, guint index)
{
    return g_array_index(rig->arrivals, Arrival, index).time;
}

/* The three examples of ITU-T I.363.5. */
static void test_crc(void)
{
    static const uint32_t expected[] = {0x864d7f99, 0xc55e457a, 0xbf671ed0};

    for (int example = 0; example < 3; example++) {
        uint8_t sdu[40];

        for (int i = 0; i < 40; i++)
            sdu[i] = (uint8_t)(example == 2 ? i + 1 : -example);

        g_autoptr(Frame) frame = frame_new((Octets){0}, (Octets){sdu, sizeof sdu});
        Reader trailer = reader_of((Octets){frame_pdu(frame).data + 40, AAL5_TRAILER});

        g_assert_cmphex(read_u32(&trailer), ==, 0x28);
        g_assert_cmphex(read_u32(&trailer), ==, expected[example]);
    }
}

static void test_padding(void)
{
    static const uint32_t cases[][2] = {{1, 1},  {40, 1},    {41, 2},      {88, 2},
                                        {89, 3}, {1512, 32}, {65535, 1366}};

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Frame) frame = frame_new((Octets){0}, (Octets){filler, cases[i][0]});

        g_assert_cmpuint(frame->cells, ==, cases[i][1]);
    }
}

/* The first cell crosses the fast link and the fabric; then all 32 queue for the slow link. */
static void test_idle_latency(void)
{
    g_autoptr(Rig) rig = star((NodeConfig){.queue = 100, .latency = 7 * TIME_US}, 106e6);

    send_cells(rig, IN, 32);
    expect_frames(rig, "32");
    g_assert_cmpint(arrival_time(rig, 0), ==, (1 + 7 + 32 * 4) * TIME_US);
    g_assert_cmpuint(cells_count(rig->network).hops, ==, 64);
}

static void test_interleaving(void)
{
    g_autoptr(Rig) rig = star((NodeConfig){.queue = 100}, 424e6);

    send_cells(rig, OTHER_IN, 10);
    send_cells(rig, IN, 10);
    expect_frames(rig, "10 10");
    g_assert_cmpint(arrival_time(rig, 0), ==, (1 + 19) * TIME_US);
    g_assert_cmpint(arrival_time(rig, 1), ==, (1 + 20) * TIME_US);
    g_assert_cmpuint(g_array_index(rig->arrivals, Arrival, 0).label, ==,
                     LABEL); /* the lower link */
}

typedef struct {
    Impairment impairment;
    int countdown;
    bool flip;
} Sniper;

static void snipe(Impairment *impairment, CellDamage *damage)
{
    Sniper *sniper = (Sniper *)impairment;

    if (--sniper->countdown != 0)
        return;
    damage->lost = !sniper->flip;
    damage->flipped = sniper->flip;
    damage->flips[0] = 1;
}

static void expect_after_striking(int nth, bool flip, const char *expected)
{
    g_autoptr(Rig) rig = star((NodeConfig){.queue = 100}, 424e6);
    Sniper sniper = {{snipe}, nth, flip};

    cells_add_impairment(rig_port(rig, IN), &sniper.impairment);
    for (size_t cells = 3; cells <= 5; cells++)
        send_cells(rig, IN, cells);
    expect_frames(rig, expected);
}

static void test_damage(void)
{
    expect_after_striking(2, false, "x 4 5");
    expect_after_striking(3, false, "x 5"); /* a lost last cell costs the next frame too */
    expect_after_striking(4, true, "3 x 5");
}

/* The way out is a thousand times slower, so that nothing leaves while 6, 6 and 2 cells come. */
static void expect_overflow(Discard discard, const char *expected, uint64_t discarded)
{
    g_autoptr(Rig) rig =
        star((NodeConfig){.queue = 10, .discard = discard, .epd_threshold = 0.5}, 424e3);

    send_cells(rig, IN, 6);
    send_cells(rig, IN, 6);
    clock_run_until(rig->clock, TIME_S);
    send_cells(rig, IN, 2);
    expect_frames(rig, expected);
    g_assert_cmpuint(cells_count(rig->network).discarded, ==, discarded);
}

static void test_overflow(void)
{
    expect_overflow(DISCARD_TAIL, "6 x", 2);
    expect_overflow(DISCARD_EPD, "6 2", 6);
}

/* Cell k comes at k us and the port frees a place every 2 us, so that cell 8 finds four there. */
static void test_partial_discard(void)
{
    g_autoptr(Rig) rig = star((NodeConfig){.queue = 4, .discard = DISCARD_PPD}, 212e6);

    send_cells(rig, IN, 20);
    send_cells(rig, IN, 2);
    expect_frames(rig, "x 2");
    g_assert_cmpuint(cells_count(rig->network).discarded, ==, 19 - 7);
}

static void reserve(Rig *rig, Traffic traffic)
{
    cells_set_contract(rig_port(rig, IN), LABEL, &traffic);
    cells_set_contract(rig_port(rig, OUT), LABEL, &traffic);
}

/* Five cells at the peak rate, then one each sustainable interval. */
static void test_shaping(void)
{
    g_autoptr(Rig) rig = star((NodeConfig){.queue = 100}, 424e6);

    reserve(rig, (Traffic){SERVICE_VBR, .pcr = 100000, .scr = 10000, .mbs = 5});
    send_cells(rig, IN, 5);
    send_cells(rig, IN, 3);
    expect_frames(rig, "5 3");
    g_assert_cmpint(arrival_time(rig, 0), ==, (4 * 10 + 2) * TIME_US);
    g_assert_cmpint(arrival_time(rig, 1), ==, (4 * 10 + 3 * 100 + 2) * TIME_US);
}

static void test_policing(void)
{
    for (Policing policing = POLICING_DISCARD; policing <= POLICING_TAG; policing++) {
        g_autoptr(Rig) rig = star((NodeConfig){.queue = 100, .epd_threshold = 1}, 424e6);

        reserve(rig, (Traffic){SERVICE_CBR, 100000, .policing = policing, .unshaped = true});
        send_cells(rig, IN, 41);
        expect_frames(rig, policing == POLICING_TAG ? "41" : "x");
        g_assert_cmpuint(cells_count(rig->network).discarded, ==,
                         policing == POLICING_TAG ? 0 : 41 - 5);
    }
}

/* The port sends from 1 us on, every 4 us. The reserved cell comes at 502 us and is sent next. */
static void test_priority(void)
{
    g_autoptr(Rig) rig = star((NodeConfig){.queue = 1000}, 106e6);

    reserve(rig, (Traffic){SERVICE_CBR, .pcr = 1000});
    send_cells(rig, OTHER_IN, 500);
    clock_run_until(rig->clock, 501 * TIME_US);
    send_cells(rig, IN, 1);
    expect_frames(rig, "1 500");
    g_assert_cmpint(arrival_time(rig, 0), ==, (505 + 4) * TIME_US);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/aal5/crc", test_crc);
    g_test_add_func("/aal5/padding", test_padding);
    g_test_add_func("/aal5/damage", test_damage);
    g_test_add_func("/cells/idle-latency", test_idle_latency);
    g_test_add_func("/cells/interleaving", test_interleaving);
    g_test_add_func("/cells/overflow", test_overflow);
    g_test_add_func("/cells/partial-discard", test_partial_discard);
    g_test_add_func("/cells/shaping", test_shaping);
    g_test_add_func("/cells/policing", test_policing);
    g_test_add_func("/cells/priority", test_priority);
    return g_test_run();
}
