#include "sim/atm/signalling/sscop.h"

#include "sim/atm/signalling/sscop_wire.h"
#include "sim/core/states.h"

enum {
    MAX_CC = 4,  /* BGNs in one attempt */
    MAX_PD = 25, /* SDs between POLLs */
    WINDOW = 64, /* the credit that we give; one STAT can list all its gaps */
};

/* The last three are the phases of the state Data Transfer Ready. */
typedef enum { STOPPED, BEGINNING, ACTIVE, TRANSIENT, IDLE } Phase;

typedef struct {
    Frame *sd;
    uint32_t poll; /* VT(PS) when it was last transmitted */
} Outgoing;

/* The variables have the names of §7.4. */
struct Sscop {
    Clock *clock;
    const SscopUser *user;
    void *context;
    Phase phase;
    Timer timer; /* that of the phase */
    Timer no_response;
    SimTime idle_since;

    uint8_t vt_sq, vr_sq;
    uint32_t vt_cc;
    bool peer_is_ready; /* it has sent something since its BGN */

    uint32_t vt_a, vt_s, vt_ms; /* the first SD that is unacknowledged, unsent, beyond the credit */
    uint32_t vt_ps, vt_pa;      /* the last POLL that was sent, and answered */
    uint32_t vt_pd;             /* SDs since the last POLL */
    GQueue outgoing;            /* of Outgoing, from VT(A) */

    uint32_t vr_r;   /* the next SD to deliver */
    GQueue incoming; /* of Frame, or NULL for one that is missing, from VR(R) to VR(H) */
};

/* Sequence numbers wrap, so they are compared by their distances from a base. */
static uint32_t distance(uint32_t from, uint32_t to)
{
    return (to - from) & SSCOP_SEQUENCE_MASK;
}

static bool is_behind(uint32_t number, uint32_t base)
{
    return distance(base, number) > SSCOP_SEQUENCE_MASK / 2;
}

static void transmit(Sscop *sscop, const SscopPdu *pdu)
{
    g_autoptr(GByteArray) octets = g_byte_array_new();

    sscop_encode(pdu, octets);

    g_autoptr(Frame) frame = frame_new(octets_of(octets), (Octets){0});

    sscop->user->transmit(sscop->context, frame);
}

static const StateSet transitions[] = {
    [STOPPED] = FROM_ANY,
    [BEGINNING] = FROM(STOPPED) | FROM(BEGINNING),
    /* A peer's BGN stops an established connection, and establishes it afresh. */
    [ACTIVE] = FROM_ANY,
    [TRANSIENT] = FROM(ACTIVE) | FROM(TRANSIENT) | FROM(IDLE),
    [IDLE] = FROM(TRANSIENT),
};

static void set_phase(Sscop *sscop, Phase phase)
{
    static const SimTime timeouts[] = {
        [BEGINNING] = SSCOP_TIMER_CC,
        [ACTIVE] = SSCOP_TIMER_POLL,
        [TRANSIENT] = SSCOP_TIMER_KEEP_ALIVE,
        [IDLE] = SSCOP_TIMER_IDLE,
    };

    ASSERT_TRANSITION(transitions, sscop->phase, phase);
    g_assert((phase != TRANSIENT && phase != IDLE) || sscop->outgoing.length == 0);
    sscop->phase = phase;
    if (phase == IDLE)
        sscop->idle_since = clock_now(sscop->clock);
    if (phase == STOPPED || (phase == IDLE && sscop->user->is_flawless(sscop->context)))
        timer_stop(sscop->clock, &sscop->timer);
    else
        timer_start(sscop->clock, &sscop->timer, timeouts[phase]);
    if (phase != ACTIVE && phase != TRANSIENT)
        timer_stop(sscop->clock, &sscop->no_response);
    else if (!timer_is_running(&sscop->no_response))
        timer_start(sscop->clock, &sscop->no_response, SSCOP_TIMER_NO_RESPONSE);
}

void sscop_wake(Sscop *sscop)
{
    if (sscop->phase == IDLE && !timer_is_running(&sscop->timer))
        timer_start_at(sscop->clock, &sscop->timer,
                       sscop_next_idle_poll(sscop->idle_since, clock_now(sscop->clock)));
}

/* Sending. */

static void send_poll(Sscop *sscop)
{
    sscop->vt_pd = 0;
    transmit(sscop, &(SscopPdu){SSCOP_POLL, .sequence = sscop->vt_s, .poll = ++sscop->vt_ps});
    set_phase(sscop, sscop->outgoing.length > 0 ? ACTIVE : TRANSIENT);
}

static void send_sd(Sscop *sscop, Outgoing *outgoing)
{
    g_assert(sscop->phase == ACTIVE);
    outgoing->poll = sscop->vt_ps;
    sscop->user->transmit(sscop->context, outgoing->sd);
    if (++sscop->vt_pd >= MAX_PD)
        send_poll(sscop);
}

static Outgoing *find_outgoing(Sscop *sscop, uint32_t sequence)
{
    return g_queue_peek_nth(&sscop->outgoing, distance(sscop->vt_a, sequence));
}

/* Without credit it stays active, since only a STAT brings more. */
static void send_waiting(Sscop *sscop)
{
    if (sscop->outgoing.length > 0 && sscop->phase != ACTIVE)
        set_phase(sscop, ACTIVE);
    while (distance(sscop->vt_a, sscop->vt_s) < sscop->outgoing.length &&
           is_behind(sscop->vt_s, sscop->vt_ms))
        send_sd(sscop, find_outgoing(sscop, sscop->vt_s++));
}

uint32_t sscop_next_sequence(const Sscop *sscop)
{
    return sscop->vt_a + sscop->outgoing.length;
}

void sscop_send(Sscop *sscop, Frame *sd)
{
    Outgoing *outgoing = g_new(Outgoing, 1);

    *outgoing = (Outgoing){.sd = frame_ref(sd)};
    g_queue_push_tail(&sscop->outgoing, outgoing);
    if (sscop_is_established(sscop))
        send_waiting(sscop);
}

/* Beginning and ending. */

static void outgoing_free(void *outgoing)
{
    frame_unref(((Outgoing *)outgoing)->sd);
    g_free(outgoing);
}

static void incoming_free(void *sd)
{
    if (sd)
        frame_unref(sd);
}

void sscop_stop(Sscop *sscop)
{
    set_phase(sscop, STOPPED);
    g_queue_clear_full(&sscop->outgoing, outgoing_free);
    g_queue_clear_full(&sscop->incoming, incoming_free);
    sscop->vt_a = sscop->vt_s = sscop->vt_ps = sscop->vt_pa = sscop->vt_pd = sscop->vr_r = 0;
    sscop->user->discarded(sscop->context);
}

static void send_begin(Sscop *sscop)
{
    sscop->vt_cc++;
    set_phase(sscop, BEGINNING);
    transmit(sscop, &(SscopPdu){SSCOP_BGN, .connection = sscop->vt_sq, .credit = WINDOW});
}

void sscop_start(Sscop *sscop)
{
    sscop->vt_sq++;
    sscop->vt_cc = 0;
    send_begin(sscop);
}

static void release(Sscop *sscop)
{
    sscop_stop(sscop);
    sscop_start(sscop);
    sscop->user->released(sscop->context);
}

static void give_up(void *sscop)
{
    transmit(sscop, &(SscopPdu){.type = SSCOP_END});
    release(sscop);
}

static void establish(Sscop *sscop, uint32_t credit)
{
    sscop->vt_ms = credit;
    set_phase(sscop, ACTIVE);
    send_waiting(sscop);
    sscop->user->established(sscop->context);
}

/* BGN, RS and ER all start the numbering afresh, unless they only repeat themselves. */
static void receive_begin(Sscop *sscop, const SscopPdu *pdu, SscopType answer)
{
    const bool repeats =
        sscop_is_established(sscop) && pdu->connection == sscop->vr_sq && !sscop->peer_is_ready;

    transmit(sscop, &(SscopPdu){answer, .credit = WINDOW});
    if (repeats)
        return;
    if (sscop_is_established(sscop))
        sscop_stop(sscop);
    sscop->vr_sq = (uint8_t)pdu->connection;
    sscop->peer_is_ready = false;
    establish(sscop, pdu->credit);
}

/* The receiver. These return false for a PDU that no peer in step with us could have sent. */

static uint32_t vr_h(const Sscop *sscop)
{
    return sscop->vr_r + sscop->incoming.length;
}

static void expect_up_to(Sscop *sscop, uint32_t end)
{
    while (sscop->incoming.length < MIN(distance(sscop->vr_r, end), WINDOW))
        g_queue_push_tail(&sscop->incoming, NULL);
}

static SscopPdu status_of(const Sscop *sscop, SscopType type)
{
    return (SscopPdu){type, .sequence = sscop->vr_r, .credit = sscop->vr_r + WINDOW};
}

/* A new gap is reported at once, and only once. */
static void report_gap(Sscop *sscop, uint32_t end)
{
    SscopPdu ustat = status_of(sscop, SSCOP_USTAT);

    ustat.list[ustat.count++] = vr_h(sscop);
    ustat.list[ustat.count++] = end;
    transmit(sscop, &ustat);
}

static void receive_sd(Sscop *sscop, uint32_t sequence, Frame *sd)
{
    const uint32_t place = distance(sscop->vr_r, sequence);

    if (place >= WINDOW)
        return;
    if (place > sscop->incoming.length)
        report_gap(sscop, sequence);
    expect_up_to(sscop, sequence + 1);

    GList *slot = g_queue_peek_nth_link(&sscop->incoming, place);

    if (!slot->data)
        slot->data = frame_ref(sd);
    while (g_queue_peek_head(&sscop->incoming)) {
        g_autoptr(Frame) next = g_queue_pop_head(&sscop->incoming);

        sscop->vr_r++;
        sscop->user->deliver(sscop->context, next);
    }
}

static bool receive_poll(Sscop *sscop, const SscopPdu *poll)
{
    SscopPdu stat = status_of(sscop, SSCOP_STAT);
    uint32_t sequence = sscop->vr_r;

    if (is_behind(poll->sequence, vr_h(sscop)))
        return false;
    expect_up_to(sscop, poll->sequence);
    for (const GList *slot = sscop->incoming.head; slot; slot = slot->next, sequence++) {
        const bool in_gap = stat.count % 2 == 1;

        if (in_gap != !slot->data)
            stat.list[stat.count++] = sequence;
    }
    if (stat.count > 0)
        stat.list[stat.count++] = sequence;
    stat.poll = poll->poll;
    transmit(sscop, &stat);
    return true;
}

/* The transmitter. */

static bool names_only_sent(const Sscop *sscop, const SscopPdu *status)
{
    const uint32_t sent = distance(sscop->vt_a, sscop->vt_s);
    uint32_t reached = distance(sscop->vt_a, status->sequence);

    for (uint32_t i = 0; i < status->count; i++) {
        if (distance(sscop->vt_a, status->list[i]) < reached)
            return false;
        reached = distance(sscop->vt_a, status->list[i]);
    }
    return reached <= sent;
}

/* A STAT cannot know of what was transmitted after its POLL. */
static void send_missing(Sscop *sscop, const SscopPdu *status, uint32_t first, uint32_t end)
{
    for (uint32_t sequence = first; distance(sequence, end) > 0; sequence++) {
        Outgoing *outgoing = find_outgoing(sscop, sequence);

        if (status->type == SSCOP_USTAT || is_behind(outgoing->poll, status->poll))
            send_sd(sscop, outgoing);
    }
}

static bool receive_status(Sscop *sscop, const SscopPdu *status)
{
    if (!names_only_sent(sscop, status))
        return false;
    for (; distance(sscop->vt_a, status->sequence) > 0; sscop->vt_a++)
        outgoing_free(g_queue_pop_head(&sscop->outgoing));
    sscop->vt_ms = status->credit;
    for (uint32_t i = 0; i + 1 < status->count; i += 2)
        send_missing(sscop, status, status->list[i], status->list[i + 1]);
    send_waiting(sscop);
    return true;
}

static bool receive_stat(Sscop *sscop, const SscopPdu *stat)
{
    if (distance(sscop->vt_pa, stat->poll) > distance(sscop->vt_pa, sscop->vt_ps) ||
        !receive_status(sscop, stat))
        return false;
    sscop->vt_pa = stat->poll;
    if (sscop->phase == ACTIVE)
        timer_start(sscop->clock, &sscop->no_response, SSCOP_TIMER_NO_RESPONSE);
    else if (sscop->phase == TRANSIENT)
        set_phase(sscop, IDLE);
    return true;
}

/* The whole. */

static bool transfer(Sscop *sscop, const SscopPdu *pdu, Frame *frame)
{
    sscop->peer_is_ready = true;
    if (pdu->type == SSCOP_POLL)
        return receive_poll(sscop, pdu);
    if (pdu->type == SSCOP_STAT)
        return receive_stat(sscop, pdu);
    if (pdu->type == SSCOP_USTAT)
        return receive_status(sscop, pdu);
    receive_sd(sscop, pdu->sequence, frame);
    return true;
}

void sscop_receive(Sscop *sscop, Frame *frame)
{
    const bool is_established = sscop_is_established(sscop);
    SscopPdu pdu;

    if (sscop->phase == STOPPED || !sscop_decode(frame_sdu(frame), &pdu))
        return;
    switch (pdu.type) {
    case SSCOP_BGN:
        receive_begin(sscop, &pdu, SSCOP_BGAK);
        break;
    case SSCOP_RS:
    case SSCOP_ER:
        if (is_established)
            receive_begin(sscop, &pdu, pdu.type == SSCOP_RS ? SSCOP_RSAK : SSCOP_ERAK);
        break;
    case SSCOP_BGAK:
        if (!is_established)
            establish(sscop, pdu.credit);
        break;
    case SSCOP_END:
        if (is_established) {
            transmit(sscop, &(SscopPdu){.type = SSCOP_ENDAK});
            release(sscop);
        }
        break;
    case SSCOP_SD:
    case SSCOP_POLL:
    case SSCOP_STAT:
    case SSCOP_USTAT:
        if (is_established && !transfer(sscop, &pdu, frame))
            give_up(sscop);
        break;
    default: /* Timer_CC deals with a BGREJ, and the other answers need nothing */
        break;
    }
}

static void expire(void *context)
{
    Sscop *sscop = context;

    if (sscop->phase != BEGINNING)
        send_poll(sscop);
    else if (sscop->vt_cc < MAX_CC)
        send_begin(sscop);
    else
        give_up(sscop);
}

bool sscop_is_stopped(const Sscop *sscop)
{
    return sscop->phase == STOPPED;
}

bool sscop_is_established(const Sscop *sscop)
{
    return sscop->phase >= ACTIVE;
}

Sscop *sscop_new(Clock *clock, const SscopUser *user, void *context)
{
    Sscop *sscop = g_new(Sscop, 1);

    *sscop = (Sscop){clock, user, context, .phase = STOPPED};
    timer_init(&sscop->timer, expire, sscop);
    timer_init(&sscop->no_response, give_up, sscop);
    return sscop;
}

void sscop_free(Sscop *sscop)
{
    sscop_stop(sscop);
    g_free(sscop);
}
