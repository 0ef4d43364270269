/* Faults that strike single cells, in both directions of a link: loss and noise. */
#include "sim/atm/cells.h"
#include "sim/atm/signalling.h"
#include "sim/core/portable_math.h"
#include "sim/fault/kinds.h"

enum { HEADER_BITS = 8 * (CELL_OCTETS - CELL_PAYLOAD) };

typedef struct {
    Impairment impairment;
    const struct LineFault *fault;
    Random random;
    bool losing;         /* loss: the state of the chain */
    uint64_t clean_bits; /* noise: before the next flip */
} Direction;

typedef struct LineFault {
    FaultState common;
    double rate, burst;
    Link *link;
    Direction directions[2];
} LineFault;

static const Option loss_options[] = {
    {"rate", OPTION_FRACTION, offsetof(LineFault, rate), .required = true,
     .help = "share of the cells that are lost"},
    {"burst", OPTION_NUMBER, offsetof(LineFault, burst), .min = 1,
     .help = "mean number of cells lost in a row; by default losses are independent"},
    FAULT_DURATION_OPTION,
    {0},
};

static const Option noise_options[] = {
    {"rate", OPTION_FRACTION, offsetof(LineFault, rate), .required = true,
     .help = "share of the bits that are flipped"},
    FAULT_DURATION_OPTION,
    {0},
};

static const Knob loss_knobs[] = {
    {"rate", KNOB_SCALE, 10, 600, .per = 1000},
    {"burst", KNOB_SCALE, 2, 100, .is_optional = true},
    {0},
};

static const Knob noise_knobs[] = {{"rate", KNOB_SCALE, 10, 2000, .per = 1e6}, {0}};

static bool is_bursty(const LineFault *line)
{
    return line->burst > 1 && line->rate < 1;
}

/*
 * Gilbert-Elliott, with a good state that loses nothing and a bad one that loses all. A burst ends
 * with probability 1/burst, and begins with the probability that makes the bad state's share
 * `rate`.
 */
static void strike_with_loss(Impairment *impairment, CellDamage *damage)
{
    Direction *direction = CONTAINER_OF(impairment, Direction, impairment);
    const LineFault *line = direction->fault;
    double next_is_lost = line->rate;

    if (is_bursty(line))
        next_is_lost =
            direction->losing ? 1 - 1 / line->burst : line->rate / (line->burst * (1 - line->rate));
    damage->lost |= direction->losing;
    direction->losing = random_chance(&direction->random, next_is_lost);
}

/* The gaps between flips are geometric, so that a clean cell costs no draw. */
static uint64_t draw_clean_bits(Direction *direction)
{
    const double rate = direction->fault->rate;
    const double per_bit = rate < 1e-9 ? -rate : portable_log(1 - rate);
    const double bits = portable_log(1 - random_unit(&direction->random)) / per_bit;

    return rate > 0 && bits < 0x1p62 ? (uint64_t)bits : UINT64_C(1) << 62;
}

/* ITU-T I.432: the HEC corrects one wrong bit in a header, and a cell with more is discarded. */
static void strike_with_noise(Impairment *impairment, CellDamage *damage)
{
    Direction *direction = CONTAINER_OF(impairment, Direction, impairment);
    uint64_t bit = direction->clean_bits;
    int header_flips = 0;

    for (; bit < CELL_BITS; bit += 1 + draw_clean_bits(direction)) {
        if (bit < HEADER_BITS) {
            header_flips++;
        } else {
            damage->flips[(bit - HEADER_BITS) / 8] ^= (uint8_t)(0x80 >> bit % 8);
            damage->flipped = true;
        }
    }
    direction->clean_bits = bit - CELL_BITS;
    damage->lost |= header_flips > 1;
}

static bool impair(Fault *fault, const Value *target, Impairment impairment, GError **error)
{
    LineFault *line = fault->state;

    fault->is_partial = line->rate < 1;
    line->link = fault_link_target(fault, target, error);
    for (int side = 0; line->link && side < 2; side++) {
        Direction *direction = &line->directions[side];

        *direction = (Direction){impairment, line, .random = fault_random(fault)};
        direction->losing = random_chance(&direction->random, line->rate);
        direction->clean_bits = draw_clean_bits(direction);
        cells_add_impairment(line->link->ports[side], &direction->impairment);
    }
    if (line->link)
        signalling_link_impaired(line->link);
    return line->link != NULL;
}

static bool begin_loss(Fault *fault, const Value *target, GError **error)
{
    const LineFault *line = fault->state;

    if (is_bursty(line) && line->rate > line->burst * (1 - line->rate))
        return fail_input(error,
                          "option 'burst': at a rate of %g, bursts average at least %g cells",
                          line->rate, line->rate / (1 - line->rate));
    return impair(fault, target, (Impairment){strike_with_loss}, error);
}

static bool begin_noise(Fault *fault, const Value *target, GError **error)
{
    return impair(fault, target, (Impairment){strike_with_noise}, error);
}

static void end_impairment(Fault *fault)
{
    LineFault *line = fault->state;

    for (int side = 0; side < 2; side++)
        cells_remove_impairment(line->link->ports[side], &line->directions[side].impairment);
}

const FaultKind fault_loss = {
    .name = "loss",
    .help = "cells are lost, singly or in bursts (Gilbert-Elliott)",
    .target = "a link",
    .options = loss_options,
    .state_size = sizeof(LineFault),
    .effect = EFFECT_CELLS,
    .strikes = STRIKES_LINK,
    .knobs = loss_knobs,
    .simpler = &fault_cut,
    .begin = begin_loss,
    .end = end_impairment,
};

const FaultKind fault_noise = {
    .name = "noise",
    .help = "bits are flipped, which fails a frame's CRC or, twice in a header, loses the cell",
    .target = "a link",
    .options = noise_options,
    .state_size = sizeof(LineFault),
    .effect = EFFECT_CELLS,
    .strikes = STRIKES_LINK,
    .knobs = noise_knobs,
    .simpler = &fault_cut,
    .begin = begin_noise,
    .end = end_impairment,
};
