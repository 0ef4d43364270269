#include "models/mcs/election.h"

#include "models/mars/decoder.h"
#include "models/mcs/hello_vc.h"
#include "sim/core/states.h"
#include "sim/kit/state.h"

typedef enum {
    ROLE_STANDBY, /* of `leader`, the active MCS */
    ROLE_VOTING,  /* for `leader`, the candidate */
    ROLE_CANDIDATE,
    ROLE_ACTIVE,
    ROLE_RETIRED, /* its turn has passed */
} Role;

struct Election {
    Agent *agent;
    ElectionOptions options;
    Role role;
    guint leader;
    Hello hello;           /* what it sends, with the timers in force */
    AgentTimer dead_timer; /* HelloInterval * DeadFactor, in each role that waits */

    HelloVc *hello_vc;
    bool *has_voted; /* by place */

    Vc *vote_vc;
    AgentTimer vote_timer; /* runs once the candidate has been heard */
};

static const AtmAddress *address_at(const Election *election, guint place)
{
    return &g_array_index(election->options.mcslist, AtmAddress, place);
}

static guint list_length(const Election *election)
{
    return election->options.mcslist->len;
}

static bool reconciles(const Election *election)
{
    return election->options.config->reconcile;
}

static SimTime dead_interval(const HelloTimers *timers)
{
    return timers->interval * timers->dead_factor;
}

static void restart_dead_timer(Election *election)
{
    agent_timer_start(&election->dead_timer, dead_interval(&election->hello.timers));
}

/* The repair: HELLO has no checksum, so one alone lengthens the wait only so many times. */
static SimTime credible_wait(const Election *election, const HelloTimers *timers)
{
    enum { MAX_GROWTH = 10 };
    const SimTime in_force = dead_interval(&election->hello.timers);

    if (!election->options.config->doubt_timers || dead_interval(timers) / MAX_GROWTH <= in_force)
        return dead_interval(timers);
    return MAX_GROWTH * in_force;
}

static void stop_all(Election *election)
{
    agent_timer_stop(&election->dead_timer);
    agent_timer_stop(&election->vote_timer);
    g_clear_pointer(&election->vote_vc, vc_release);
    g_clear_pointer(&election->hello_vc, hello_vc_free);
}

/* §5.5. The first in the list starts as a candidate that needs no votes. */
static const StateSet transitions[] = {
    [ROLE_STANDBY] = FROM_ANY,
    [ROLE_VOTING] = FROM(ROLE_STANDBY) | FROM(ROLE_VOTING) | FROM(ROLE_CANDIDATE),
    [ROLE_CANDIDATE] = FROM(ROLE_STANDBY) | FROM(ROLE_VOTING),
    [ROLE_ACTIVE] = FROM(ROLE_CANDIDATE),
    [ROLE_RETIRED] = FROM(ROLE_CANDIDATE),
};

static void set_role(Election *election, Role role)
{
    ASSERT_TRANSITION(transitions, election->role, role);
    election->role = role;
    election->hello.elected = role == ROLE_ACTIVE;
}

/* §5.5.1: an election runs on the default timers. */
static void start_as(Election *election, Role role, guint leader)
{
    /* It neither follows nor votes for itself. */
    g_assert((leader == election->options.place) ==
             (role == ROLE_CANDIDATE || role == ROLE_RETIRED));
    if (election->role == ROLE_ACTIVE)
        election->options.activate(election->options.context, false);
    stop_all(election);
    set_role(election, role);
    election->leader = leader;
    election->hello.timers = election->options.config->timers;
    if (role != ROLE_RETIRED)
        restart_dead_timer(election);
}

/* The active MCS and the candidate. */

/* The "remaining" MCSs are those later in the list, as the earlier ones have all failed. */
static void open_hello_vc(Election *election)
{
    const guint own = election->options.place;

    election->hello_vc = hello_vc_new(election->agent, &election->hello, reconciles(election));
    for (guint place = 0; place < list_length(election); place++) {
        if (place > own || (place < own && reconciles(election)))
            hello_vc_add(election->hello_vc, address_at(election, place));
    }
}

static void become_active(Election *election)
{
    agent_timer_stop(&election->dead_timer);
    set_role(election, ROLE_ACTIVE);
    election->options.activate(election->options.context, true);
    hello_vc_announce(election->hello_vc);
}

static void stand(Election *election)
{
    agent_note(election->agent, "candidate");
    start_as(election, ROLE_CANDIDATE, election->options.place);
    memset(election->has_voted, 0, list_length(election) * sizeof(bool));
    open_hello_vc(election);
}

/* §5.5.1: at least half of the remaining inactive MCSs. */
static bool has_majority(const Election *election)
{
    const guint remaining = list_length(election) - election->options.place - 1;
    guint votes = 0;

    for (guint place = election->options.place + 1; place < list_length(election); place++)
        votes += election->has_voted[place];
    return 2 * votes >= remaining || !election->options.config->majority;
}

/* The inactive MCSs. */

static void turn_to_next_candidate(Election *election)
{
    const guint next = (election->leader + 1) % list_length(election);

    if (next == election->options.place)
        stand(election);
    else
        start_as(election, ROLE_VOTING, next);
}

static void close_poll(Election *election)
{
    if (has_majority(election)) {
        agent_note(election->agent, "elected");
        become_active(election);
        return;
    }
    agent_note(election->agent, "defeated");
    if (reconciles(election))
        turn_to_next_candidate(election);
    else
        start_as(election, ROLE_RETIRED, election->leader);
}

static void on_dead_timer(void *context)
{
    Election *election = context;

    g_assert(election->role != ROLE_ACTIVE && election->role != ROLE_RETIRED);
    if (election->role == ROLE_CANDIDATE) {
        close_poll(election);
        return;
    }
    agent_note(election->agent, election->role == ROLE_STANDBY ? "hello_missed" : "next_candidate");
    turn_to_next_candidate(election);
}

static void on_vote_vc_up(void *context, Vc *vc, const AtmAddress *candidate)
{
    Hello vote = ((Election *)context)->hello;

    vote.has_receiver = true;
    vote.receiver = *candidate;

    g_autoptr(GByteArray) frame = hello_write(&vote);

    vc_send(vc, octets_of(frame));
}

static void on_vote_vc_released(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Cause cause)
{
    ((Election *)context)->vote_vc = NULL;
}

static void on_vote_vc_failed(void *context, Vc *vc, G_GNUC_UNUSED const AtmAddress *party,
                              Cause cause)
{
    on_vote_vc_released(context, vc, cause);
}

/* §5.5.1: on a VC of its own, and again each HelloInterval. */
static void vote(void *context)
{
    static const VcHandler handler = {
        .ack = on_vote_vc_up, .fail = on_vote_vc_failed, .release = on_vote_vc_released};
    Election *election = context;
    const VcOptions options = {.role = VC_CONTROL, .handler = &handler, .context = election};
    const AtmAddress *candidate = address_at(election, election->leader);

    g_assert(election->role == ROLE_VOTING);
    if (!election->vote_vc)
        election->vote_vc = vc_call(election->agent, candidate, &options);
    else if (vc_is_up(election->vote_vc))
        on_vote_vc_up(election, election->vote_vc, candidate);
    agent_timer_start(&election->vote_timer, election->hello.timers.interval);
}

/* HELLOs. Each of these returns whether it had a use for one. */

static bool on_vote(Election *election, guint sender, const Hello *hello)
{
    if (election->role != ROLE_CANDIDATE ||
        !atm_address_equal(&hello->receiver, &election->hello.sender))
        return false;
    election->has_voted[sender] = true;
    return true;
}

/* The wait for "Elected" starts at the candidate's first HELLO, so that it outlasts the poll. */
static bool on_candidacy(Election *election, guint sender)
{
    if (election->role != ROLE_VOTING || sender != election->leader)
        return false;
    if (!agent_timer_is_running(&election->vote_timer)) {
        agent_note(election->agent, "voted");
        restart_dead_timer(election);
        vote(election);
    }
    return true;
}

/* §5.5.1 has an inactive MCS ignore all but its leader. It is silent on the other roles. */
static bool yields_to(const Election *election, guint sender)
{
    switch (election->role) {
    case ROLE_STANDBY:
        return sender == election->leader || (reconciles(election) && sender < election->leader);
    case ROLE_VOTING:
        return sender == election->leader || reconciles(election);
    case ROLE_ACTIVE:
        return reconciles(election) && sender < election->options.place;
    default:
        return reconciles(election) || sender < election->options.place;
    }
}

static bool on_elected(Election *election, guint sender, const HelloTimers *timers)
{
    const HelloTimers *own = &election->hello.timers;

    if (!yields_to(election, sender))
        return false;
    if (election->role == ROLE_ACTIVE || election->role == ROLE_CANDIDATE)
        agent_note(election->agent, election->role == ROLE_ACTIVE ? "stepped_down" : "withdrew");
    if (election->role != ROLE_STANDBY || sender != election->leader) {
        agent_note(election->agent, "followed");
        start_as(election, ROLE_STANDBY, sender);
    }
    if (timers->interval != own->interval || timers->dead_factor != own->dead_factor)
        agent_note(election->agent, "timers_adopted");
    agent_timer_start(&election->dead_timer, credible_wait(election, timers));
    election->hello.timers = *timers;
    return true;
}

static bool use_hello(Election *election, const Hello *hello)
{
    guint sender = 0;

    while (sender < list_length(election) &&
           !atm_address_equal(address_at(election, sender), &hello->sender))
        sender++;
    if (sender == list_length(election) || sender == election->options.place)
        return false;
    if (hello->has_receiver)
        return on_vote(election, sender, hello);
    return hello->elected ? on_elected(election, sender, &hello->timers)
                          : on_candidacy(election, sender);
}

void election_on_hello(Election *election, const Hello *hello)
{
    if (!use_hello(election, hello))
        agent_note(election->agent, "hello_ignored");
}

/* An MCS tags its HelloVC with the list's group, as two lists may have one active MCS. */
void election_on_release(Election *election, const Vc *incoming)
{
    if (election->role != ROLE_STANDBY || !vc_is_multipoint(incoming) ||
        !atm_address_equal(vc_peer(incoming), address_at(election, election->leader)) ||
        (vc_tag(incoming) != 0 && vc_tag(incoming) != election->options.group))
        return;
    agent_note(election->agent, "hello_vc_lost");
    turn_to_next_candidate(election);
}

Election *election_new(Agent *agent, const ElectionOptions *options)
{
    Election *election = g_new0(Election, 1);

    election->agent = agent;
    election->options = *options;
    election->hello = (Hello){.group = options->group, .sender = *agent_address(agent)};
    election->has_voted = g_new0(bool, options->mcslist->len);
    agent_timer_init(&election->dead_timer, agent, on_dead_timer, election);
    agent_timer_init(&election->vote_timer, agent, vote, election);
    start_as(election, options->place == 0 ? ROLE_CANDIDATE : ROLE_STANDBY, 0);
    if (options->place == 0) {
        open_hello_vc(election);
        become_active(election);
    }
    return election;
}

void election_free(Election *election)
{
    stop_all(election);
    g_free(election->has_voted);
    g_free(election);
}

void election_set_timers(Election *election, const HelloTimers *timers)
{
    const bool needs_repeat = credible_wait(election, timers) < dead_interval(timers);

    g_assert(election->role == ROLE_ACTIVE);
    election->hello.timers = *timers;
    hello_vc_announce(election->hello_vc);
    if (needs_repeat)
        hello_vc_announce(election->hello_vc);
}

HelloTimers election_timers(const Election *election)
{
    return election->hello.timers;
}

bool election_has_use_for_vc(const Election *election)
{
    return election->role != ROLE_STANDBY && election->role != ROLE_RETIRED;
}

const char *election_role(const Election *election)
{
    static const char *const names[] = {"standby", "voting", "candidate", "active", "retired"};

    return names[election->role];
}

void election_describe(const Election *election, Value *table)
{
    const GArray *mcslist = election->options.mcslist;

    if (election->role == ROLE_STANDBY || election->role == ROLE_VOTING)
        value_set(table, election->role == ROLE_STANDBY ? "follows" : "votes_for",
                  state_address(&g_array_index(mcslist, AtmAddress, election->leader)));
    state_set_timer(table, "dead_timer_at", &election->dead_timer);
    state_set_timer(table, "votes_again_at", &election->vote_timer);
    value_set(table, "hello_interval_s",
              value_number(time_seconds(election->hello.timers.interval)));
    value_set(table, "dead_factor", value_integer(election->hello.timers.dead_factor));
    value_set(table, "mcslist", mars_parties_value(mcslist));
}
