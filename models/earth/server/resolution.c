/* p_get_req and p_get_resp (MIS draft §4.2.1): who is told which addresses, and the gateway. */
#include "models/earth/server/server.h"
#include "sim/core/hash.h"
#include "sim/core/quick_octets.h"
#include "sim/core/tree.h"

/* The question of p_get_req. */
typedef struct {
    IpAddress group, source, requester, cursor;
    uint64_t version; /* that the requester has */
    bool best_effort, for_another;
} Question;

/* This server's choice of a group's gateway. */
typedef struct {
    EarthFact fact; /* its group is the key */
    EarthServer *server;
    AgentTimer idle_timer;
} Claim;

/* Who may know what. */

static bool is_listed(const GArray *networks, const IpAddress *host)
{
    return networks && ranges_contain(networks, host);
}

static bool shares_lis(const EarthEndpoint *member, const IpAddress *host)
{
    const uint64_t difference = ipv4_number(&member->host) ^ ipv4_number(host);

    return difference >> (8 * IPV4_LENGTH - member->mask_length) == 0;
}

bool earth_ersrr_allows(const EarthServer *server, const IpAddress *sender)
{
    return !server->config->senders || is_listed(server->config->senders, sender);
}

/* §6. */
static inline bool may_reach(const EarthServerConfig *config, const IpAddress *requester,
                             const EarthEndpoint *member)
{
    if (ip_address_equal(requester, &member->host))
        return false;
    return is_listed(config->trusted, requester) ||
           (!is_listed(config->hidden, &member->host) &&
            (config->shortcuts || shares_lis(member, requester)));
}

GArray *earth_ersrr_query(const EarthServer *server, const IpAddress *group,
                          const IpAddress *source, const IpAddress *sender)
{
    g_autoptr(GPtrArray) members = earth_table_receivers(server->table, group, source);
    GArray *receivers =
        g_array_set_size(g_array_new(FALSE, FALSE, sizeof(IpAddress)), members->len);
    guint count = 0;

    for (guint i = 0; i < members->len && server->config->ersrr; i++) {
        const EarthEndpoint *member = members->pdata[i];

        if (may_reach(server->config, sender, member))
            g_array_index(receivers, IpAddress, count++) = member->host;
    }
    return g_array_set_size(receivers, count);
}

bool earth_ersrr_is_router(const EarthServer *server, const IpAddress *client)
{
    const Registration *known = g_tree_lookup(server->clients, client);

    return known && known->endpoint.is_router;
}

bool earth_ersrr_has_router(const EarthServer *server, const IpAddress *group,
                            const IpAddress *member)
{
    g_autoptr(GPtrArray) members = earth_table_members(server->table, group);
    const EarthEndpoint *found = earth_find_member(members, member);

    return found && found->is_router;
}

/* The gateway. */

static const EarthEndpoint *gateway_for(const EarthServer *server, const IpAddress *group,
                                        const IpAddress *ingress)
{
    g_autoptr(GPtrArray) members = earth_table_members(server->table, group);
    const EarthFact *chosen = earth_table_gateway(server->table, group, members);
    const EarthEndpoint *gateway =
        chosen ? earth_find_member(members, &chosen->endpoint.host) : NULL;

    return gateway && may_reach(server->config, ingress, gateway) ? gateway : NULL;
}

bool earth_resolution_uses_gateway(const EarthServer *server, const IpAddress *group,
                                   const IpAddress *ingress)
{
    return gateway_for(server, group, ingress);
}

static void claim_free(void *data)
{
    agent_timer_stop(&((Claim *)data)->idle_timer);
    g_free(data);
}

GTree *earth_claims_new(void)
{
    return g_tree_new_full(ip_address_compare, NULL, NULL, claim_free);
}

static void give_up_claim(void *context)
{
    const Claim *claim = context;

    earth_table_remove(claim->server->table, &claim->fact);
    g_tree_remove(claim->server->claims, &claim->fact.range.min);
}

static void make_claim(EarthServer *server, const IpAddress *group, const EarthEndpoint *router)
{
    Claim *claim = g_new(Claim, 1);

    *claim = (Claim){{EARTH_FACT_GATEWAY, range_of(group), .endpoint = *router}, .server = server};
    claim->fact.endpoint.server = *agent_address(server->agent);
    claim->fact.endpoint.stamp = (uint64_t)agent_now(server->agent);
    agent_timer_init(&claim->idle_timer, server->agent, give_up_claim, claim);
    g_tree_insert(server->claims, &claim->fact.range.min, claim);
    earth_table_add(server->table, &claim->fact);
    agent_note(server->agent, "gateway_chosen");
}

static void renew_claim(const EarthServer *server, const IpAddress *group)
{
    Claim *claim = g_tree_lookup(server->claims, group);

    if (claim)
        agent_timer_start(&claim->idle_timer, server->config->member_lifetime);
}

/* The requester if it is a router, and else the first router of its LIS. */
static const EarthEndpoint *find_candidate(const GPtrArray *members, const IpAddress *requester)
{
    const EarthEndpoint *itself = earth_find_member(members, requester);

    if (itself && itself->is_router)
        return itself;
    for (guint i = 0; i < members->len; i++) {
        const EarthEndpoint *member = members->pdata[i];

        if (member->is_router && shares_lis(member, requester))
            return member;
    }
    return NULL;
}

/* The first to ask fixes it, for as long as it is a member and anyone goes on asking. */
static const EarthEndpoint *choose_gateway(EarthServer *server, const Question *question,
                                           const GPtrArray *members)
{
    const EarthFact *chosen = earth_table_gateway(server->table, &question->group, members);
    const EarthEndpoint *gateway = chosen ? earth_find_member(members, &chosen->endpoint.host)
                                          : find_candidate(members, &question->requester);
    Claim *claim = g_tree_lookup(server->claims, &question->group);

    if (claim && (!chosen || earth_endpoint_compare(&chosen->endpoint, &claim->fact.endpoint) != 0))
        give_up_claim(claim);
    if (gateway && !chosen)
        make_claim(server, &question->group, gateway);
    renew_claim(server, &question->group);
    return gateway;
}

/* The answer. */

/* The ingress will shrink its leg to this level, and says nothing of that. */
static void follow_leg(const EarthServer *server, const Question *question, uint32_t level)
{
    SourceEntry *entry = earth_find_source(server, &question->group, &question->source);

    if (entry)
        entry->leg_rate = MIN(entry->leg_rate, earth_level_rate(entry, level));
}

/* A router that no longer brings the source in, nor passes it on, is to hold no bandwidth for it.
 */
static bool carries_levels(const EarthServer *server, const Question *question,
                           const EarthEndpoint *gateway)
{
    const SourceEntry *own = earth_find_source(server, &question->group, &question->source);

    if (!question->for_another ||
        (gateway && ip_address_equal(&gateway->host, &question->requester)))
        return true;
    return own &&
           (own->ingress.length == 0 || ip_address_equal(&own->ingress, &question->requester));
}

static void list_members(EarthServer *server, const Question *question, const SourceEntry *entry,
                         EarthMessage *answer)
{
    g_autoptr(GPtrArray) members =
        earth_table_receivers(server->table, &question->group, &question->source);
    const EarthEndpoint *gateway = choose_gateway(server, question, members);

    if (!carries_levels(server, question, gateway))
        entry = NULL;
    if (question->for_another && gateway &&
        may_reach(server->config, &question->requester, gateway)) {
        const EarthMember leg = earth_admission_describe_leg(server, entry, gateway, members);

        if (entry)
            follow_leg(server, question, leg.level);
        answer->flags |= EARTH_FLAG_GATEWAY;
        earth_add_member(answer, &leg);
        return;
    }

    g_autoptr(GArray) listed =
        g_array_set_size(g_array_new(FALSE, FALSE, sizeof(EarthMember)), members->len);
    guint count = 0;

    for (guint i = 0; i < members->len; i++) {
        const EarthEndpoint *member = members->pdata[i];

        if (may_reach(server->config, &question->requester, member) &&
            !ip_address_equal(&member->host, &question->source))
            g_array_index(listed, EarthMember, count++) =
                earth_admission_describe(server, entry, member);
    }
    if (count > 0)
        answer->members = g_array_set_size(g_steal_pointer(&listed), count);
}

static void list_levels(const SourceEntry *entry, EarthMessage *answer)
{
    g_autoptr(GTree) used = g_tree_new_with_data(qos_level_compare, NULL);

    for (guint i = 0; i < count_of(answer->members); i++) {
        EarthMember *member = &g_array_index(answer->members, EarthMember, i);

        g_tree_insert(used, &member->level, member);
    }
    FOR_EACH_VALUE (QosLevel, level, entry->levels) {
        if (level->is_layer || g_tree_lookup(used, &level->number))
            earth_add_level(answer, level);
    }
}

/* A hash of the whole answer, so that the server need not remember what it has told to whom. */
static uint64_t version_of(const SourceEntry *entry, const EarthMessage *answer)
{
    uint64_t hash = hash_word(HASH_START, answer->flags);

    for (guint i = 0; i < count_of(answer->members); i++) {
        const EarthMember *member = &g_array_index(answer->members, EarthMember, i);

        hash = hash_octets(hash, &member->address, ATM_ADDRESS_LENGTH);
        hash = hash_word(hash, (uint64_t)member->level << 1 | member->pending);
    }
    FOR_EACH_VALUE (QosLevel, level, entry ? entry->levels : NULL) {
        hash = hash_word(hash, (uint64_t)level->number << 32 | level->traffic.pcr);
        hash = hash_word(hash, (uint64_t)level->traffic.scr << 32 | level->traffic.mbs);
        hash = hash_word(hash, (uint64_t)level->traffic.policing << 1 | level->is_layer);
    }
    return hash | 1;
}

static void keep_part(EarthMessage *answer, const IpAddress *cursor)
{
    GArray *members = answer->members;
    guint told = 0;

    while (told < members->len &&
           ip_address_compare(&g_array_index(members, EarthMember, told).host, cursor, NULL) <= 0)
        told++;
    g_array_remove_range(members, 0, told);
    if (members->len <= EARTH_MOST_ITEMS)
        return;
    g_array_set_size(members, EARTH_MOST_ITEMS);
    answer->flags |= EARTH_FLAG_MORE;
    answer->cursor = g_array_index(members, EarthMember, EARTH_MOST_ITEMS - 1).host;
}

/*
 * Most polls find nothing new. Without QoS an answer follows from the table alone, so its version
 * is kept until the table changes, and the list need not be made again only to be thrown away.
 */
typedef struct {
    struct {
        IpAddress group, source, requester;
        bool for_another;
    } key;
    uint64_t version;
} KnownAnswer;

static gint compare_answers(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    return octets_order(a, b, sizeof((KnownAnswer *)NULL)->key);
}

GTree *earth_answers_new(void)
{
    return g_tree_new_full(compare_answers, NULL, NULL, g_free);
}

static KnownAnswer answer_to(const Question *question, uint64_t version)
{
    return (KnownAnswer){
        {question->group, question->source, question->requester, question->for_another}, version};
}

static void remember(EarthServer *server, const Question *question, uint64_t version)
{
    KnownAnswer *known = g_new(KnownAnswer, 1);

    *known = answer_to(question, version);
    g_tree_replace(server->answers, &known->key, known);
}

static bool is_known_to_be_unchanged(const EarthServer *server, const Question *question)
{
    const KnownAnswer wanted = answer_to(question, question->version);
    const KnownAnswer *known = g_tree_lookup(server->answers, &wanted.key);

    return known && known->version == wanted.version;
}

static void resolve(EarthServer *server, const Question *question, EarthMessage *answer)
{
    if (!earth_ersrr_allows(server, &question->requester)) {
        agent_note(server->agent, "denied");
        answer->op = EARTH_NAK;
        answer->flags = EARTH_FLAG_DENIED;
        return;
    }

    const SourceEntry *entry =
        question->best_effort
            ? NULL
            : earth_relay_find_source(server, &question->group, &question->source);

    if (!entry && is_known_to_be_unchanged(server, question)) {
        renew_claim(server, &question->group);
        answer->stamp = question->version;
        answer->flags = EARTH_FLAG_UNCHANGED;
        return;
    }
    list_members(server, question, entry, answer);
    if (!answer->members) {
        answer->op = EARTH_NAK;
        return;
    }
    answer->stamp = version_of(entry, answer);
    if (!entry)
        remember(server, question, answer->stamp);
    if (answer->stamp == question->version) {
        answer->flags = EARTH_FLAG_UNCHANGED;
        earth_message_clear(answer);
        return;
    }
    keep_part(answer, &question->cursor);
    if (entry)
        list_levels(entry, answer);
}

/* Tells the gateway's server what this one would answer the gateway, if any member has a level. */
static void share_with_gateway(EarthServer *server, const EarthMessage *request)
{
    const EarthEndpoint *gateway = gateway_for(server, &request->group, &request->host);

    if (!gateway || atm_address_equal(&gateway->server, agent_address(server->agent)))
        return;

    const AtmAddress to = gateway->server;
    const bool has_qos = earth_find_source(server, &request->group, &request->source);
    Question question = {request->group, request->source, .requester = gateway->host};

    for (uint32_t number = 0;; number++) {
        g_auto(EarthMessage) part = earth_server_answer(request, has_qos ? EARTH_MULTI : EARTH_NAK);

        part.sequence = number;
        if (has_qos)
            resolve(server, &question, &part);
        earth_relay_table(server, &to, &part);
        if (!(part.flags & EARTH_FLAG_MORE))
            return;
        question.cursor = part.cursor;
    }
}

void earth_resolution_on_request(EarthServer *server, Vc *vc, const EarthMessage *request)
{
    const Question question = {request->group,
                               request->source,
                               request->host,
                               request->cursor,
                               request->stamp,
                               request->flags & EARTH_FLAG_BEST_EFFORT,
                               request->flags & EARTH_FLAG_ROUTER};
    g_auto(EarthMessage) answer = earth_server_answer(request, EARTH_MULTI);
    SourceEntry *entry = earth_find_source(server, &question.group, &question.source);

    if (entry)
        entry->is_unannounced = false;
    resolve(server, &question, &answer);
    earth_send_message(vc, &answer);
    if (question.best_effort && !earth_relay_to_owner(server, request))
        earth_admission_refuse_all(server, &question.group, &question.source);
    if (question.for_another)
        share_with_gateway(server, request);
}
