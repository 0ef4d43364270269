/* UNI 3.1 §5.5.6.9 and §5.5.6.10: a SAAL that is reset or fails, and T309. */
#include "sim/atm/signalling/failure.h"

#include "sim/atm/routing.h"
#include "sim/atm/signalling/procedures.h"
#include "sim/atm/signalling/sscop.h"

static Clock *clock_of(const Link *link)
{
    return link_network(link)->clock;
}

static void set_unresponsive(Link *link, bool unresponsive)
{
    if (link->unresponsive == unresponsive)
        return;
    link->unresponsive = unresponsive;
    routing_link_changed(link);
}

void failure_close_link(Link *link)
{
    LinkSignalling *control = link->control;

    timer_stop(clock_of(link), &control->no_response);
    for (int side = 0; side < 2; side++) {
        control->saal[side].failed = true;
        timer_stop(clock_of(link), &control->saal[side].t309);
    }
    saal_flush(link);
}

void signalling_link_failed(Link *link)
{
    failure_close_link(link);
    legs_abort(link);
}

void signalling_link_removed(Link *link)
{
    routing_link_removed(link);
    signalling_link_failed(link);
}

/* An assured channel. Its ends act as one, on the T309 of the first. */

static void notice_cut(void *context)
{
    Link *link = context;

    timer_stop(clock_of(link), &link->control->no_response);
    if (!link->unresponsive)
        timer_start(clock_of(link), &link->control->saal[0].t309, link->config.clear_after);
    set_unresponsive(link, true);
}

static void follow_assured(Link *link)
{
    LinkSignalling *control = link->control;

    if (link_is_up(link)) {
        control->saal[0].failed = control->saal[1].failed = false;
        timer_stop(clock_of(link), &control->saal[0].t309);
        timer_stop(clock_of(link), &control->no_response);
        set_unresponsive(link, false);
        saal_resume(link);
    } else if (link_has_signal(link)) {
        saal_watch(link);
    } else {
        notice_cut(link);
    }
}

/* SSCOP. Each end acts on what it sees. */

/* Routes avoid a link as soon as a switch at either end has given it up. */
static void set_released(Saal *saal, bool released)
{
    const Saal *ends = saal->link->control->saal;
    bool unresponsive = false;

    saal->released = released;
    saal->failed &= released;
    for (int side = 0; side < 2; side++)
        unresponsive |= ends[side].released && saal_node(&ends[side])->kind == NODE_SWITCH;
    set_unresponsive(saal->link, unresponsive);
}

static void sscop_established(Saal *saal)
{
    timer_stop(clock_of(saal->link), &saal->t309);
    set_released(saal, false);
    status_enquire_all(saal);
}

static void sscop_released(Saal *saal)
{
    set_released(saal, true);
    if (!saal->failed && !timer_is_running(&saal->t309))
        timer_start(clock_of(saal->link), &saal->t309, saal->link->config.clear_after);
    legs_abort_unless_active(saal);
}

/* Calls may wait for a connection that is only just beginning. */
static void gain_signal(Saal *saal)
{
    set_released(saal, false);
    if (!node_is_foreign(saal_node(saal)))
        sscop_start(saal->sscop);
}

static void follow_sscop(Link *link)
{
    Saal *ends = link->control->saal;
    const bool had_signal = link->control->has_signal;

    link->control->has_signal = link_has_signal(link);
    if (link_has_signal(link) == had_signal) {
        saal_watch(link);
    } else if (had_signal) {
        saal_flush(link);
        sscop_released(&ends[0]);
        sscop_released(&ends[1]);
    } else {
        gain_signal(&ends[0]);
        gain_signal(&ends[1]);
    }
}

/* Both kinds. */

static void t309_expired(void *context)
{
    Saal *saal = context;

    if (!saal->sscop) {
        signalling_link_failed(saal->link);
        return;
    }
    saal->failed = true;
    if (sscop_is_stopped(saal->sscop))
        sscop_stop(saal->sscop); /* discards what has waited for the signal */
    legs_abort_at(saal);
}

void signalling_link_changed(Link *link)
{
    routing_link_changed(link);
    if (link_has_sscop(link))
        follow_sscop(link);
    else
        follow_assured(link);
}

void signalling_link_impaired(Link *link)
{
    saal_watch(link);
}

SimTime signalling_longest_silence(void)
{
    return SSCOP_TIMER_IDLE + SSCOP_TIMER_NO_RESPONSE;
}

void failure_init(Link *link)
{
    static const SaalUser user = {sscop_established, sscop_released, notice_cut, message_wrap};

    saal_init(link, &user);
    link->unresponsive = !link_is_up(link);
    for (int side = 0; side < 2; side++) {
        link->control->saal[side].failed = !link_is_up(link);
        timer_init(&link->control->saal[side].t309, t309_expired, &link->control->saal[side]);
    }
    if (link_has_sscop(link))
        follow_sscop(link);
}
