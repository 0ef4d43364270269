/*
 * Remote admission control (MIS draft §2.2, phases 5 and 6B): what senders are asked to set up, and
 * p_qos_ack. A level is established when its member's leaf is, and any leg to the gateway.
 */
#include "models/earth/server/server.h"
#include "sim/core/states.h"
#include "sim/core/tree.h"

static const SimTime MANUAL_RETRY = 30 * TIME_S;

/* RFC 2380 §2.1: after so many, a VC "cannot be reestablished". */
enum { MOST_TEMPORARY_FAILURES = 3 };

static const StateSet transitions[] = {
    [SETTING_PENDING] = FROM_ANY,
    [SETTING_SET_UP] = FROM(SETTING_PENDING),
    /* The leg to the gateway may fail after the member's own leaf is set up. */
    [SETTING_KEPT] = FROM_ANY,
};

void earth_setting_set_state(QosSetting *setting, SettingState state)
{
    ASSERT_TRANSITION(transitions, setting->state, state);
    g_assert(state != SETTING_KEPT ||
             (setting->level == setting->established && setting->level != LEVEL_BEST_EFFORT));
    setting->state = state;
}

static QosKey key_of(const SourceEntry *entry, const QosSetting *setting)
{
    return (QosKey){entry->group, entry->source, setting->receiver};
}

static void acknowledge(const EarthServer *server, const QosKey *key, QosOutcome outcome)
{
    server->consumer->acknowledge(server->consumer_context, key, outcome);
}

static bool outgrows_leg(const SourceEntry *entry, const QosSetting *setting)
{
    return setting->state != SETTING_KEPT &&
           earth_level_rate(entry, setting->level) > entry->leg_rate;
}

static bool lacks_leg(const EarthServer *server, const SourceEntry *entry,
                      const QosSetting *setting)
{
    return entry->ingress.length > 0 && outgrows_leg(entry, setting) &&
           earth_resolution_uses_gateway(server, &entry->group, &entry->ingress);
}

bool earth_admission_is_complete(const EarthServer *server, const SourceEntry *entry,
                                 const QosSetting *setting)
{
    return setting->state == SETTING_SET_UP && !lacks_leg(server, entry, setting);
}

/* What senders are told. */

static const QosSetting *setting_in_force(const EarthServer *server, const SourceEntry *entry,
                                          const EarthEndpoint *member)
{
    const QosSetting *setting = entry ? g_tree_lookup(entry->settings, &member->host) : NULL;

    return setting && setting->resumes <= agent_now(server->agent) ? setting : NULL;
}

/* A member keeps its old VC until the leg can feed the new one (RFC 2380 §2.4). */
EarthMember earth_admission_describe(const EarthServer *server, const SourceEntry *entry,
                                     const EarthEndpoint *endpoint)
{
    const QosSetting *setting = setting_in_force(server, entry, endpoint);
    EarthMember member = {endpoint->address, .host = endpoint->host};

    if (!setting || setting->level == LEVEL_BEST_EFFORT)
        return member;

    const bool waits = setting->established != LEVEL_BEST_EFFORT &&
                       setting->established != setting->level && lacks_leg(server, entry, setting);

    member.level = waits ? setting->established : setting->level;
    member.pending = !waits && setting->state == SETTING_PENDING;
    member.is_router = endpoint->is_router;
    return member;
}

/* The leg to the gateway carries the packets of every level, so it has the fastest. */
EarthMember earth_admission_describe_leg(const EarthServer *server, const SourceEntry *entry,
                                         const EarthEndpoint *gateway, const GPtrArray *members)
{
    EarthMember leg = {gateway->address, .host = gateway->host};

    for (guint i = 0; entry && i < members->len; i++) {
        const QosSetting *setting = setting_in_force(server, entry, members->pdata[i]);

        if (!setting)
            continue;
        if (earth_level_rate(entry, setting->level) > earth_level_rate(entry, leg.level))
            leg.level = setting->level;
        leg.pending |= outgrows_leg(entry, setting) ||
                       (members->pdata[i] == gateway && setting->state == SETTING_PENDING);
    }
    leg.is_router = leg.level != LEVEL_BEST_EFFORT;
    return leg;
}

/* Outcomes. Each may free the setting, and with the last one its entry. */

static void establish_if_complete(EarthServer *server, SourceEntry *entry, QosSetting *setting)
{
    const QosKey key = key_of(entry, setting);

    if (!earth_admission_is_complete(server, entry, setting))
        return;
    agent_note(server->agent, "qos_established");
    setting->established = setting->level;
    setting->failures = 0;
    earth_qos_tidy(server, entry);
    if (!setting_is_manual(setting))
        acknowledge(server, &key, QOS_ESTABLISHED);
}

static void refuse(EarthServer *server, SourceEntry *entry, QosSetting *setting, bool kept,
                   QosOutcome outcome)
{
    const QosKey key = key_of(entry, setting);

    agent_note(server->agent, "qos_failed");
    if (setting_is_manual(setting)) {
        earth_setting_set_state(setting, SETTING_PENDING);
        setting->established = LEVEL_BEST_EFFORT;
        setting->resumes = agent_now(server->agent) + MANUAL_RETRY;
        return;
    }
    if (kept && setting->established != LEVEL_BEST_EFFORT) {
        setting->level = setting->established;
        earth_setting_set_state(setting, SETTING_KEPT);
        earth_qos_tidy(server, entry);
    } else {
        earth_qos_unset(server, &key);
    }
    acknowledge(server, &key, outcome);
}

/* The next poll tries again after a temporary failure. Who has been promised nothing just waits. */
static void fail(EarthServer *server, SourceEntry *entry, QosSetting *setting,
                 const EarthMember *report)
{
    if (!report->temporary) {
        refuse(server, entry, setting, report->kept, QOS_NO_CAPACITY);
    } else if (setting->established != LEVEL_BEST_EFFORT &&
               ++setting->failures >= MOST_TEMPORARY_FAILURES) {
        refuse(server, entry, setting, report->kept, QOS_UNREACHABLE);
    } else {
        agent_note(server->agent, "qos_put_off");
        earth_setting_set_state(setting, SETTING_PENDING);
    }
}

void earth_admission_refuse_all(EarthServer *server, const IpAddress *group,
                                const IpAddress *source)
{
    SourceEntry *entry = earth_find_source(server, group, source);
    g_autoptr(GPtrArray) settings = tree_values(entry ? entry->settings : NULL);

    for (guint i = 0; i < settings->len; i++) {
        if (!setting_is_manual(settings->pdata[i]))
            refuse(server, entry, settings->pdata[i], false, QOS_UNSUPPORTED);
    }
}

/* What senders say. */

/* The leg is also the gateway's own leaf. */
static void on_leg_set_up(EarthServer *server, SourceEntry *entry, const EarthMember *report)
{
    const uint64_t before = entry->leg_rate;
    g_autoptr(GPtrArray) settings = tree_values(entry->settings);

    entry->leg_rate = earth_level_rate(entry, report->level);
    for (guint i = 0; i < settings->len; i++) {
        QosSetting *setting = settings->pdata[i];
        const bool is_own = ip_address_equal(&setting->receiver, &report->host) &&
                            setting->state == SETTING_PENDING && !outgrows_leg(entry, setting);

        if (is_own)
            earth_setting_set_state(setting, SETTING_SET_UP);
        if (is_own || earth_level_rate(entry, setting->level) > before)
            establish_if_complete(server, entry, setting);
    }
}

/* Those that need most of it fail, and the next poll tries for the others. */
static void on_leg_failed(EarthServer *server, SourceEntry *entry, const EarthMember *report)
{
    g_autoptr(GPtrArray) neediest = g_ptr_array_new();
    const uint64_t tried = earth_level_rate(entry, report->level);
    uint64_t most = 0;

    if (!report->kept)
        entry->leg_rate = 0;
    FOR_EACH_VALUE (QosSetting, setting, entry->settings) {
        const uint64_t rate = earth_level_rate(entry, setting->level);

        if ((report->kept && !outgrows_leg(entry, setting)) || rate < most || rate > tried)
            continue;
        if (rate > most)
            g_ptr_array_set_size(neediest, 0);
        most = rate;
        g_ptr_array_add(neediest, setting);
    }
    for (guint i = 0; i < neediest->len; i++)
        fail(server, entry, neediest->pdata[i], report);
}

static void on_leaf_report(EarthServer *server, SourceEntry *entry, const IpAddress *root,
                           const EarthMember *report)
{
    QosSetting *setting = g_tree_lookup(entry->settings, &report->host);

    if (!setting || setting->level != report->level) {
        agent_note(server->agent, "stale");
    } else if (report->failed) {
        fail(server, entry, setting, report);
    } else if (setting->state == SETTING_PENDING) {
        earth_setting_set_state(setting, SETTING_SET_UP);
        setting->root = *root;
        establish_if_complete(server, entry, setting);
    }
}

/* It may be about a level's former meaning, a member's former address, or a former ingress. */
static bool is_out_of_date(const SourceEntry *entry, const EarthMessage *notify,
                           const EarthMember *report, const GPtrArray *members)
{
    const EarthEndpoint *member = earth_find_member(members, &report->host);
    const bool has_address = !atm_address_equal(&report->address, &(AtmAddress){0});

    if (entry->is_unannounced || !g_tree_lookup(entry->levels, &report->level) ||
        (member && has_address && !atm_address_equal(&member->address, &report->address)))
        return true;
    return notify->flags & EARTH_FLAG_GATEWAY && entry->ingress.length > 0 &&
           !ip_address_equal(&entry->ingress, &notify->host);
}

void earth_admission_on_notify(EarthServer *server, const EarthMessage *notify)
{
    if (!earth_ersrr_allows(server, &notify->host)) {
        agent_note(server->agent, "denied");
        return;
    }

    g_autoptr(GPtrArray) members = earth_table_members(server->table, &notify->group);

    for (guint i = 0; i < count_of(notify->members); i++) {
        const EarthMember *report = &g_array_index(notify->members, EarthMember, i);
        SourceEntry *entry = earth_find_source(server, &notify->group, &notify->source);

        if (!entry || is_out_of_date(entry, notify, report, members))
            agent_note(server->agent, "stale");
        else if (!(notify->flags & EARTH_FLAG_GATEWAY))
            on_leaf_report(server, entry, &notify->host, report);
        else if (report->failed)
            on_leg_failed(server, entry, report);
        else
            on_leg_set_up(server, entry, report);
    }
}

/* VCs do not outlive a move or a restart of either end, so the sender is asked again. */

static void doubt(QosSetting *setting)
{
    if (setting && setting->state == SETTING_SET_UP)
        earth_setting_set_state(setting, SETTING_PENDING);
}

static void doubt_what_it_set_up(SourceEntry *entry, const IpAddress *host)
{
    if (ip_address_equal(&entry->ingress, host))
        entry->leg_rate = 0;
    FOR_EACH_VALUE (QosSetting, setting, entry->settings) {
        if (ip_address_equal(&setting->root, host))
            doubt(setting);
    }
}

void earth_admission_doubt_root(const EarthServer *server, const IpAddress *host)
{
    FOR_EACH_VALUE (SourceEntry, entry, server->sources)
        doubt_what_it_set_up(entry, host);
}

/* A router may be the gateway, where one leg ends and the others begin. */
void earth_admission_on_fact(const EarthServer *server, const EarthFact *fact)
{
    for (GTreeNode *node =
             g_tree_lower_bound(server->sources, &(SourceEntry){.group = fact->range.min});
         node; node = g_tree_node_next(node)) {
        SourceEntry *entry = g_tree_node_value(node);

        if (!range_contains(&fact->range, &entry->group))
            return;
        if (fact->source.length > 0 && !ip_address_equal(&fact->source, &entry->source))
            continue;
        doubt(g_tree_lookup(entry->settings, &fact->endpoint.host));
        if (!fact->endpoint.is_router)
            continue;
        entry->leg_rate = 0;
        doubt_what_it_set_up(entry, &fact->endpoint.host);
        FOR_EACH_VALUE (
            QosSetting, setting,
            fact->kind == EARTH_FACT_GATEWAY && entry->ingress.length > 0 ? entry->settings : NULL)
            doubt(setting);
    }
}
