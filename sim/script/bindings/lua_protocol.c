#include "sim/script/bindings/lua_protocol.h"

#include "sim/host/invariant.h"
#include "sim/script/subjects.h"

#define UNNAMED "CONTROL"

enum { MOST_TYPES = 1000 };

typedef struct {
    Protocol protocol;      /* first, so that a pointer to it is one to the whole */
    const Protocol **place; /* among the world's protocols */
    Decoder decoder;
    const Decoder *decoders[2];
    GArray *types;      /* the decoder's, which end with NULL */
    GPtrArray *assumed; /* types that the scenario spoke of before any agent did */
} LuaProtocol;

static LuaProtocol *protocol_of(const Script *script)
{
    return script_state(script, &lua_protocol_subject);
}

void lua_protocol_set_architectures(Script *script, const Architecture *const *architectures)
{
    protocol_of(script)->protocol.architectures = architectures;
}

/* Types of message. */

static bool check_type(const char *type, size_t length, GError **error)
{
    bool is_plain = length > 0 && length < MESSAGE_NAME_SIZE;

    for (size_t i = 0; i < length && is_plain; i++)
        is_plain = g_ascii_isprint(type[i]);
    if (is_plain)
        return true;

    g_autoptr(Value) given = value_octets(type, length);
    g_autofree char *wanted =
        g_strdup_printf("a type of 1 to %d printable ASCII characters", MESSAGE_NAME_SIZE - 1);

    return option_fail_expected(error, wanted, given);
}

/* Lua holds the copy, because frames point to it until the world is freed. */
static const char *keep_type(Script *script, const char *type, GError **error)
{
    LuaProtocol *own = protocol_of(script);

    for (const char *const *known = own->decoder.types; *known; known++) {
        if (g_str_equal(*known, type))
            return *known;
    }
    if (own->types->len == MOST_TYPES) {
        fail_limit(error, "a run may have at most %d types of message", MOST_TYPES);
        return NULL;
    }

    const char *kept = lua_pushstring(script->lua, type);

    luaL_ref(script->lua, LUA_REGISTRYINDEX);
    g_array_append_val(own->types, kept);
    own->decoder.types = (void *)own->types->data;
    return kept;
}

/* Where an agent does not list its types, a spelling can be checked only in hindsight. */
static bool assume_type(const Protocol *protocol, const char *type)
{
    GPtrArray *assumed = ((const LuaProtocol *)protocol)->assumed;

    if (!g_ptr_array_find_with_equal_func(assumed, type, g_str_equal, NULL))
        g_ptr_array_add(assumed, g_strdup(type));
    return true;
}

static void warn_of_unseen_types(Script *script, void *state)
{
    const LuaProtocol *own = state;

    for (guint i = 0; i < own->assumed->len; i++) {
        const char *type = own->assumed->pdata[i];
        g_autofree char *warning =
            g_strdup_printf("no message had the type '%s'; if it is spelt right, list it in the "
                            "agents' option 'messages'",
                            type);

        if (!g_strv_contains(own->decoder.types, type))
            script_warn(script, warning);
    }
}

bool lua_protocol_admit(Script *script, const Traits *traits, GError **error)
{
    if (traits->messages && !traits->classify)
        return fail_input(error, "option 'messages' needs 'classify', which tells them apart");
    for (guint i = 0; traits->messages && i < traits->messages->len; i++) {
        const char *type = traits->messages->pdata[i];

        if (!check_type(type, strlen(type), error) || !keep_type(script, type, error)) {
            g_prefix_error(error, "option 'messages': ");
            return false;
        }
    }
    if (traits->messages || !(traits->classify || traits->server))
        return true;
    if (traits->classify)
        protocol_of(script)->protocol.admits_type = assume_type;
    return keep_type(script, UNNAMED, error) != NULL;
}

/* Naming a frame. */

static bool classifies(const Agent *agent)
{
    return agent && lua_agent_traits(agent) && lua_agent_traits(agent)->classify;
}

/* One end's function serves both, so that a server can name what its clients send. */
static Agent *find_classifier(const World *world, const Vc *vc)
{
    Agent *agent = classifies(vc_agent(vc)) ? vc_agent(vc) : world_agent_at(world, vc_peer(vc));

    return classifies(agent) ? agent : NULL;
}

static bool check_answer(const Value *answer, const GPtrArray *listed, GError **error)
{
    if (answer->kind != VALUE_TEXT)
        return option_fail_expected(error, "a name or nil", answer);
    if (!check_type(answer->text->str, answer->text->len, error))
        return false;
    return !listed ||
           g_ptr_array_find_with_equal_func((GPtrArray *)listed, answer->text->str, g_str_equal,
                                            NULL) ||
           fail_unknown(error, "message", answer->text->str, (const char **)listed->pdata,
                        listed->len);
}

/* Leaves `type` alone if the function returns nil or false. */
static bool ask(Script *script, const Agent *agent, Octets frame, const char **type, GError **error)
{
    const Traits *traits = lua_agent_traits(agent);
    g_autoptr(Value) octets = value_octets(frame.data, frame.length);
    g_autoptr(Value) answer = traits->classify->call(traits->classify, octets, error);

    if (!answer || (answer->kind == VALUE_BOOL && !answer->truth))
        return !*error;
    if (check_answer(answer, traits->messages, error))
        *type = keep_type(script, answer->text->str, error);
    g_prefix_error(error, "%s: the result of 'classify': ", agent_name(agent));
    return *type != NULL;
}

bool lua_protocol_name_message(Script *script, const Vc *vc, Octets frame, const char **type,
                               GError **error)
{
    const Agent *classifier = find_classifier(script->world, vc);
    const char *decoded;

    *type = NULL;
    if (classifier && !ask(script, classifier, frame, type, error))
        return false;
    if (*type || protocols_classify(script->world->protocols, frame, &decoded))
        return true;
    *type = keep_type(script, UNNAMED, error);
    return *type != NULL;
}

/* The copy. */

/* Its messages are named as they are sent, by what VC they go on. */
static const char *know_nothing(G_GNUC_UNUSED Octets frame)
{
    return NULL;
}

static void open_protocol(Script *script, void *state)
{
    LuaProtocol *own = state;

    *own = (LuaProtocol){lua_protocol, (const Protocol **)script->world->protocols,
                         .decoders = {&own->decoder},
                         .types = g_array_sized_new(TRUE, FALSE, sizeof(char *), 1),
                         .assumed = g_ptr_array_new_with_free_func(g_free)};
    own->decoder = (Decoder){LUA_MESSAGES, (void *)own->types->data, .classify = know_nothing};
    own->protocol.decoders = own->decoders;
    while ((*own->place)->models != lua_protocol.models)
        own->place++;
    *own->place = &own->protocol;
}

static void close_protocol(G_GNUC_UNUSED Script *script, void *state)
{
    LuaProtocol *own = state;

    *own->place = &lua_protocol;
    g_array_unref(own->types);
    g_ptr_array_unref(own->assumed);
}

const Subject lua_protocol_subject = {.state_size = sizeof(LuaProtocol),
                                      .open = open_protocol,
                                      .finish = warn_of_unseen_types,
                                      .close = close_protocol};
