#include "models/mcs/hello_vc.h"

#include "sim/kit/leaf_set.h"

enum { READD_ATTEMPTS = 3 }; /* §5.5.2 */

struct HelloVc {
    Agent *agent;
    const Hello *hello;
    bool never_gives_up;
    LeafSet *leaves;
    GPtrArray *standbys;
    AgentTimer timer;
};

typedef struct {
    HelloVc *vc;
    AtmAddress address;
    uint32_t attempts; /* to add it again, since it was last on the VC */
    SimTime next_attempt;
    AgentTimer timer;
} Standby;

static void send_hello(void *context)
{
    const HelloVc *vc = context;
    uint8_t room[HELLO_LONGEST];

    if (leaf_set_vc(vc->leaves))
        vc_send(leaf_set_vc(vc->leaves), hello_put(room, vc->hello));
}

void hello_vc_announce(HelloVc *vc)
{
    send_hello(vc);
    agent_timer_start(&vc->timer, vc->hello->timers.interval);
}

static void on_hello_timer(void *context)
{
    hello_vc_announce(context);
}

static Standby *find_standby(const HelloVc *vc, const AtmAddress *address)
{
    Standby **standby = (Standby **)vc->standbys->pdata;

    while (!atm_address_equal(&(*standby)->address, address))
        standby++;
    return *standby;
}

static void on_readd_timer(void *context)
{
    Standby *standby = context;
    const HelloVc *vc = standby->vc;
    const HelloTimers *timers = &vc->hello->timers;

    agent_note(vc->agent, "standby_readded");
    standby->attempts++;
    standby->next_attempt = agent_now(vc->agent) + timers->interval * timers->dead_factor;
    leaf_set_add(vc->leaves, &standby->address);
}

static void on_failed(void *context, const AtmAddress *leaf, G_GNUC_UNUSED Cause cause)
{
    const HelloVc *vc = context;
    Standby *standby = find_standby(vc, leaf);

    if (standby->attempts >= READD_ATTEMPTS && !vc->never_gives_up)
        agent_note(vc->agent, "standby_dead");
    else
        agent_timer_start(&standby->timer, MAX(standby->next_attempt - agent_now(vc->agent), 0));
}

static void on_dropped(void *context, const AtmAddress *leaf, Cause cause)
{
    agent_note(((HelloVc *)context)->agent, "standby_lost");
    find_standby(context, leaf)->attempts = 0;
    on_failed(context, leaf, cause);
}

/* Those who have just come on need not wait for the interval. */
static void on_connected(void *context, G_GNUC_UNUSED const AtmAddress *leaf)
{
    send_hello(context);
}

static void free_standby(void *standby)
{
    agent_timer_stop(&((Standby *)standby)->timer);
    g_free(standby);
}

HelloVc *hello_vc_new(Agent *agent, const Hello *hello, bool never_gives_up)
{
    static const LeafSetHandler handler = {
        .connected = on_connected, .failed = on_failed, .dropped = on_dropped};
    HelloVc *vc = g_new0(HelloVc, 1);
    const LeafSetOptions options = {
        .role = VC_CONTROL, .tag = hello->group, .handler = &handler, .context = vc};

    vc->agent = agent;
    vc->hello = hello;
    vc->never_gives_up = never_gives_up;
    vc->leaves = leaf_set_new(agent, &options);
    vc->standbys = g_ptr_array_new_with_free_func(free_standby);
    agent_timer_init(&vc->timer, agent, on_hello_timer, vc);
    agent_timer_start(&vc->timer, hello->timers.interval);
    return vc;
}

void hello_vc_add(HelloVc *vc, const AtmAddress *address)
{
    Standby *standby = g_new0(Standby, 1);

    standby->vc = vc;
    standby->address = *address;
    agent_timer_init(&standby->timer, vc->agent, on_readd_timer, standby);
    g_ptr_array_add(vc->standbys, standby);
    leaf_set_add(vc->leaves, address);
}

void hello_vc_free(HelloVc *vc)
{
    agent_timer_stop(&vc->timer);
    leaf_set_free(vc->leaves);
    g_ptr_array_unref(vc->standbys);
    g_free(vc);
}
