/* The QoS half of the MARP table: p_set_qos and p_qos_ack (MIS draft §4.2.1; phases 4 and 6B). */
#include "models/earth/server/server.h"
#include "sim/core/tree.h"

static const SimTime MANUAL_RETRY = 30 * TIME_S;

static bool is_manual(const QosSetting *setting)
{
    return setting->level & LEVEL_MANUAL;
}

/* Sources. */

gint earth_source_compare(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    return memcmp(a, b, 2 * sizeof(IpAddress));
}

SourceEntry *earth_source_new(const IpAddress *group, const IpAddress *source)
{
    SourceEntry *entry = g_new(SourceEntry, 1);

    *entry = (SourceEntry){*group, *source,
                           .levels = g_tree_new_full(qos_level_compare, NULL, NULL, g_free),
                           .settings = g_tree_new_full(ip_address_compare, NULL, NULL, g_free)};
    return entry;
}

void earth_source_free(void *data)
{
    SourceEntry *entry = data;

    g_tree_unref(entry->levels);
    g_tree_unref(entry->settings);
    g_free(entry);
}

GTree *earth_sources_new(void)
{
    return g_tree_new_full(earth_source_compare, NULL, NULL, earth_source_free);
}

SourceEntry *earth_find_source(const EarthServer *server, const IpAddress *group,
                               const IpAddress *source)
{
    return g_tree_lookup(server->sources, &(SourceEntry){*group, .source = *source});
}

static SourceEntry *get_source(EarthServer *server, const QosKey *key)
{
    SourceEntry *entry = earth_find_source(server, &key->group, &key->source);

    if (entry)
        return entry;
    entry = earth_source_new(&key->group, &key->source);
    g_tree_insert(server->sources, entry, entry);
    return entry;
}

static bool is_needed(const SourceEntry *entry, const QosLevel *level)
{
    FOR_EACH_VALUE (QosSetting, setting, entry->settings) {
        if (setting->level == level->number || setting->established == level->number ||
            (level->is_layer && !is_manual(setting) &&
             MAX(setting->level, setting->established) > level->number))
            return true;
    }
    return false;
}

static void tidy(EarthServer *server, SourceEntry *entry)
{
    g_autoptr(GPtrArray) levels = tree_values(entry->levels);

    for (guint i = 0; i < levels->len; i++) {
        if (!is_needed(entry, levels->pdata[i]))
            g_tree_remove(entry->levels, levels->pdata[i]);
    }
    if (g_tree_nnodes(entry->settings) == 0)
        g_tree_remove(server->sources, entry);
}

/* Settings. */

static QosSetting *find_setting(const EarthServer *server, const QosKey *key)
{
    const SourceEntry *entry = earth_find_source(server, &key->group, &key->source);

    return entry ? g_tree_lookup(entry->settings, &key->receiver) : NULL;
}

/* p_set_qos. */
static QosSetting *set_qos(EarthServer *server, const QosKey *key, const QosLevel *levels,
                           size_t count)
{
    SourceEntry *entry = get_source(server, key);
    QosSetting *setting = g_tree_lookup(entry->settings, &key->receiver);

    for (size_t i = 0; i < count; i++) {
        QosLevel *level = g_memdup2(&levels[i], sizeof *level);

        g_tree_replace(entry->levels, level, level);
    }
    if (!setting) {
        setting = g_new0(QosSetting, 1);
        setting->receiver = key->receiver;
        g_tree_insert(entry->settings, &setting->receiver, setting);
    }
    if (setting->level != levels[count - 1].number) {
        agent_note(server->agent, "qos_set");
        setting->level = levels[count - 1].number;
        tidy(server, entry);
    }
    return setting;
}

static void unset(EarthServer *server, const QosKey *key)
{
    SourceEntry *entry = earth_find_source(server, &key->group, &key->source);

    if (entry && g_tree_remove(entry->settings, &key->receiver))
        tidy(server, entry);
}

/* p_qos_ack. */
static void acknowledge(const EarthServer *server, const QosKey *key, QosOutcome outcome)
{
    server->consumer->acknowledge(server->consumer_context, key, outcome);
}

void earth_qos_describe(const EarthServer *server, const SourceEntry *entry, EarthMember *member)
{
    const QosSetting *setting = entry ? g_tree_lookup(entry->settings, &member->host) : NULL;

    if (!setting || setting->resumes > agent_now(server->agent))
        return;
    member->level = setting->level;
    member->pending = setting->level != setting->established;
}

/* QSSI. */

QosOutcome earth_qssi_reserve(EarthServer *server, const QosKey *key, const QosLevel *levels,
                              size_t count)
{
    const QosSetting *setting = find_setting(server, key);

    if (!server->config->qos || !server->config->qssi)
        return QOS_UNSUPPORTED;
    if (setting && is_manual(setting))
        return QOS_SET_BY_HAND;
    setting = set_qos(server, key, levels, count);
    return setting->level == setting->established ? QOS_ESTABLISHED : QOS_PENDING;
}

void earth_qssi_release(EarthServer *server, const QosKey *key)
{
    const QosSetting *setting = find_setting(server, key);

    if (setting && !is_manual(setting))
        unset(server, key);
}

bool earth_qssi_is_established(const EarthServer *server, const QosKey *key)
{
    const QosSetting *setting = find_setting(server, key);

    return setting && !is_manual(setting) && setting->level == setting->established;
}

/* The user interface (§4.1.2). */

void earth_qos_set_by_hand(EarthServer *server, const QosKey *key, const QosLevel *level)
{
    const QosSetting *before = find_setting(server, key);
    const bool was_reserved = before && !is_manual(before);

    unset(server, key);
    if (level->number != LEVEL_BEST_EFFORT)
        set_qos(server, key, level, 1);
    if (was_reserved)
        acknowledge(server, key, QOS_SET_BY_HAND);
}

/* What the sender says. */

static void succeed(EarthServer *server, const QosKey *key, QosSetting *setting)
{
    if (setting->established == setting->level)
        return;
    agent_note(server->agent, "qos_established");
    setting->established = setting->level;
    tidy(server, get_source(server, key));
    if (!is_manual(setting))
        acknowledge(server, key, QOS_ESTABLISHED);
}

/* A receiver that could not change its level keeps the one that it had. */
static void fail(EarthServer *server, const QosKey *key, QosSetting *setting, QosOutcome outcome)
{
    agent_note(server->agent, "qos_failed");
    if (is_manual(setting)) {
        setting->established = LEVEL_BEST_EFFORT;
        setting->resumes = agent_now(server->agent) + MANUAL_RETRY;
        return;
    }
    if (outcome == QOS_UNSUPPORTED || setting->established == LEVEL_BEST_EFFORT ||
        setting->established == setting->level) {
        unset(server, key);
    } else {
        setting->level = setting->established;
        tidy(server, get_source(server, key));
    }
    acknowledge(server, key, outcome);
}

/* Every receiver of that level, or with best effort of any. The entry may go meanwhile. */
static void fail_level(EarthServer *server, QosKey key, uint32_t level, QosOutcome outcome)
{
    const SourceEntry *entry = earth_find_source(server, &key.group, &key.source);
    g_autoptr(GPtrArray) settings = tree_values(entry ? entry->settings : NULL);

    for (guint i = 0; i < settings->len; i++) {
        QosSetting *setting = settings->pdata[i];

        key.receiver = setting->receiver;
        if (level == LEVEL_BEST_EFFORT ? !is_manual(setting) : setting->level == level)
            fail(server, &key, setting, outcome);
    }
}

void earth_qos_refuse_all(EarthServer *server, const IpAddress *group, const IpAddress *source)
{
    fail_level(server, (QosKey){*group, .source = *source}, LEVEL_BEST_EFFORT, QOS_UNSUPPORTED);
}

/* The leg to a gateway serves the gateway's own level, and all that are beyond it need the leg. */
void earth_qos_on_notify(EarthServer *server, const EarthMessage *notify)
{
    const bool is_leg = notify->flags & EARTH_FLAG_GATEWAY;

    if (!earth_ersrr_allows(server, &notify->host)) {
        agent_note(server->agent, "denied");
        return;
    }
    for (guint i = 0; i < count_of(notify->members); i++) {
        const EarthMember *member = &g_array_index(notify->members, EarthMember, i);
        const QosKey key = {notify->group, notify->source, member->host};
        QosSetting *setting = find_setting(server, &key);

        if (is_leg && member->failed && member->level != LEVEL_BEST_EFFORT)
            fail_level(server, key, member->level, QOS_NO_CAPACITY);
        else if (!setting ||
                 (is_leg ? setting->level > member->level : setting->level != member->level))
            agent_note(server->agent, "stale");
        else if (member->failed)
            fail(server, &key, setting, QOS_NO_CAPACITY);
        else
            succeed(server, &key, setting);
    }
}
