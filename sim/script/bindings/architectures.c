#include "sim/script/bindings/architectures.h"

#include "sim/host/deploy.h"
#include "sim/script/bindings/lua_protocol.h"
#include "sim/script/subjects.h"

typedef struct {
    char *help;
    Value *options;
} Description;

typedef struct {
    Architecture architecture; /* first, so that a pointer to it is one to the whole */
    char *name;
    Callback *deploy;
    Description description;
    Option *options;
} Recipe;

typedef struct {
    GArray *recipes; /* of Recipe *, ending with NULL */
} Recipes;

const Option architecture_options[] = {
    {"help", OPTION_TEXT, offsetof(Description, help), .fallback = "an architecture in Lua",
     .help = "what 'atmcast describe' says of it"},
    {"options", OPTION_VALUE, offsetof(Description, options),
     .help = "its own options for sim.deploy, as { NAME = HELP }; without this it takes any"},
    {0},
};

/* Deploying. */

static Value *list_hosts(const GPtrArray *hosts)
{
    Value *list = value_table();

    for (guint i = 0; i < hosts->len; i++)
        value_append(list, value_object("host", hosts->pdata[i]));
    return list;
}

/* Those that all recipes share come in one form, however the scenario wrote them. */
static Value *options_for_function(const Deployment *deployment)
{
    Value *options = value_copy(deployment->given);

    value_set(options, "hosts", list_hosts(deployment->hosts));
    value_set(options, "groups", deploy_groups(deployment));
    value_set(options, "spread", value_number(time_seconds(deployment->spread)));
    return options;
}

static bool take_role(Deployment *deployment, const Value *role, GError **error)
{
    g_autoptr(GPtrArray) hosts = NULL;

    if (!OPTION_HOSTS->parse(&(Option){.type = OPTION_HOSTS}, role, (void *)&hosts, error)) {
        g_prefix_error(error, "role '%s': ", role->name);
        return false;
    }
    for (guint i = 0; i < hosts->len; i++)
        ((Host *)hosts->pdata[i])->is_server = true;
    value_set(deployment->result, role->name, list_hosts(hosts));
    return true;
}

static bool take_servers(Deployment *deployment, const Value *servers, GError **error)
{
    if (servers->kind != VALUE_TABLE || servers->items->len > 0)
        return option_fail_expected(error, "lists of hosts by role, such as { relay = { host } }",
                                    servers);
    for (guint i = 0; i < servers->fields->len; i++) {
        if (!take_role(deployment, servers->fields->pdata[i], error))
            return false;
    }
    return true;
}

static bool deploy_in_lua(Deployment *deployment, G_GNUC_UNUSED const void *config, GError **error)
{
    const Recipe *recipe = (const Recipe *)deployment->recipe;
    Node *centre = deploy_place(deployment, NULL, 0);
    g_autoptr(Value) arguments = value_table();

    value_append(arguments, options_for_function(deployment));
    value_append(arguments, value_object("switch", centre));

    g_autoptr(Value) servers = recipe->deploy->call(recipe->deploy, arguments, error);

    if (servers && !take_servers(deployment, servers, error))
        g_prefix_error(error, "the result of '%s': ", recipe->name);
    return !*error;
}

/* Defining. */

static bool accept_anything(G_GNUC_UNUSED const Option *option, G_GNUC_UNUSED const Value *value,
                            G_GNUC_UNUSED void *field, G_GNUC_UNUSED GError **error)
{
    return true;
}

static const OptionType checked_by_function = {"a value", accept_anything, NULL};

static bool list_options(Recipe *recipe, GError **error)
{
    const Value *given = recipe->description.options;

    if (given->kind != VALUE_TABLE || given->items->len > 0)
        return fail_input(error, "option 'options': expected { NAME = HELP }");
    recipe->options = g_new0(Option, given->fields->len + 1);
    for (guint i = 0; i < given->fields->len; i++) {
        const Value *help = given->fields->pdata[i];

        if (help->kind != VALUE_TEXT)
            return fail_input(error, "option 'options': expected text that explains '%s'",
                              help->name);
        recipe->options[i] = (Option){help->name, &checked_by_function, .help = help->text->str};
    }
    return true;
}

static void recipe_free(Recipe *recipe)
{
    options_clear(architecture_options, &recipe->description);
    g_free(recipe->options);
    g_free(recipe->name);
    g_free(recipe);
}

static bool read_recipe(Invocation *call, Recipe *recipe, GError **error)
{
    const char *name;

    if (!argument_name(call, 1, &name, error) ||
        !argument_as(call, 2, OPTION_FUNCTION, (void *)&recipe->deploy, error) ||
        !argument_options(call, 3, architecture_options, &recipe->description, error) ||
        (recipe->description.options && !list_options(recipe, error)))
        return false;
    if (protocols_find_architecture(call->script->world->protocols, name, NULL))
        return fail_input(error, "there is already an architecture '%s'", name);
    recipe->name = g_strdup(name);
    recipe->architecture =
        (Architecture){recipe->name, recipe->description.help, recipe->options,
                       .deploy = deploy_in_lua, .takes_any_option = !recipe->options};
    return true;
}

static bool sim_architecture(Invocation *call, GError **error)
{
    GArray *recipes = ((Recipes *)call->state)->recipes;
    Recipe *recipe = g_new0(Recipe, 1);

    if (!read_recipe(call, recipe, error)) {
        recipe_free(recipe);
        return false;
    }
    g_array_append_vals(recipes, (void *)&recipe, 1);
    lua_protocol_set_architectures(call->script, (void *)recipes->data);
    return true;
}

static bool sim_architectures(Invocation *call, G_GNUC_UNUSED GError **error)
{
    const GArray *recipes = ((const Recipes *)call->state)->recipes;

    lua_createtable(call->lua, (int)recipes->len, 0);
    for (guint i = 0; i < recipes->len; i++) {
        lua_pushstring(call->lua, g_array_index(recipes, Recipe *, i)->name);
        lua_rawseti(call->lua, -2, (lua_Integer)i + 1);
    }
    return true;
}

static void open_recipes(G_GNUC_UNUSED Script *script, void *state)
{
    ((Recipes *)state)->recipes = g_array_new(TRUE, FALSE, sizeof(Recipe *));
}

static void close_recipes(Script *script, void *state)
{
    GArray *recipes = ((Recipes *)state)->recipes;

    lua_protocol_set_architectures(script, NULL);
    for (guint i = 0; i < recipes->len; i++)
        recipe_free(g_array_index(recipes, Recipe *, i));
    g_array_unref(recipes);
}

static const Binding bindings[] = {
    {"sim.architecture", "name, deploy, options", sim_architecture, NULL},
    {"sim.architectures", "", sim_architectures, NULL},
    {0},
};

const Subject architectures_subject = {bindings, sizeof(Recipes), open_recipes,
                                       .close = close_recipes};
