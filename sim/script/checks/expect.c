/* Expectations about values. One that fails marks the run, which goes on. */
#include "sim/script/checks/expect.h"

#include "sim/core/units.h"
#include "sim/script/checks/recent.h"
#include "sim/script/engine/keys.h"
#include "sim/script/sandbox/strings.h"
#include "sim/script/subjects.h"

#include <math.h>
#include <string.h>

enum { LONGEST_SHOWN = 200, DEEPEST_COMPARED = 32, SLOTS_FOR_LEVEL = 8 };

bool claim_take(Invocation *call, int number, Claim *claim, GError **error)
{
    const Place inner = script_place(call->lua);
    const char *words = number <= call->count ? lua_tostring(call->lua, call->base + number) : NULL;

    /* A number passes, since sim.expect(text:find(…)) brings one along. */
    if (argument_is_given(call, number) && !words)
        return argument_fail_expected(call, number, "a string", error);
    call->script->run->checks++;
    *claim = (Claim){script_outer_place(call->lua), words ? g_utf8_make_valid(words, -1) : NULL};

    /* A helper module's line alone would not tell which step of the story failed. */
    if (inner.file != claim->place.file) {
        g_autofree char *own = claim->words, *place = place_format(inner);

        claim->words = g_strdup_printf("%s%s[%s]", own ? own : "", own ? " " : "", place);
    }
    return true;
}

void claim_clear(Claim *claim)
{
    g_clear_pointer(&claim->words, g_free);
}

void claim_fail(Script *script, const Claim *claim, const char *finding, const GPtrArray *about)
{
    Run *run = script->run;

    if (run->failed_checks++ >= RUN_VIOLATIONS_KEPT)
        return;

    Violation *violation = g_new(Violation, 1);
    const char *lone = claim->words ? claim->words : finding;
    char *message = claim->words && finding ? g_strconcat(claim->words, ": ", finding, NULL)
                                            : g_strdup(lone ? lone : "an expectation failed");

    *violation = (Violation){g_strdup(claim->place.file), claim->place.line, script_now(script),
                             message, .recent = recent_lines(script, message, about)};
    g_ptr_array_add(run->violations, violation);
}

/* Takes the finding; NULL means that the expectation holds. Pushes whether it does. */
static bool conclude(Invocation *call, int words, char *finding, GError **error)
{
    g_autofree char *taken = finding;
    g_auto(Claim) claim = {0};

    if (!claim_take(call, words, &claim, error))
        return false;
    if (taken)
        claim_fail(call->script, &claim, *taken ? taken : NULL, NULL);
    lua_pushboolean(call->lua, !taken);
    return true;
}

static bool sim_expect(Invocation *call, GError **error)
{
    /* These would always hold, which cannot be what was meant. */
    if (call->count == 0 || lua_isfunction(call->lua, 1) ||
        (call->count == 1 && lua_type(call->lua, 1) == LUA_TSTRING))
        return argument_fail_expected(call, 1, "true or false", error);
    return conclude(call, 2, lua_toboolean(call->lua, 1) ? NULL : g_strdup(""), error);
}

static bool is_printable(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (g_ascii_iscntrl(text[i]) && !g_ascii_isspace(text[i]))
            return false;
    }
    return g_utf8_validate_len(text, length, NULL);
}

static char *show_string(const char *text, size_t length)
{
    if (length <= LONGEST_SHOWN && is_printable(text, length))
        return g_strdup_printf("'%s'", text);

    GString *shown = g_string_new(NULL);

    g_string_printf(shown, "%zu octet%s ", length, length == 1 ? "" : "s");
    for (size_t i = 0; i < MIN(length, LONGEST_SHOWN / 2); i++)
        g_string_append_printf(shown, "%02x", (uint8_t)text[i]);
    return g_string_free(g_string_append(shown, length > LONGEST_SHOWN / 2 ? "…" : ""), FALSE);
}

static char *show(lua_State *lua, int index)
{
    if (lua_type(lua, index) == LUA_TSTRING)
        return show_string(lua_tostring(lua, index), lua_rawlen(lua, index));
    if (lua_type(lua, index) == LUA_TNUMBER && !lua_isinteger(lua, index))
        return units_format_number(lua_tonumber(lua, index));
    if (lua_istable(lua, index))
        return g_strdup("a table");

    char *shown = g_strdup(strings_push_plain(lua, index));

    lua_pop(lua, 1);
    return shown;
}

static char *word_difference(lua_State *lua, int actual, int expected, const GString *path)
{
    g_autofree char *got = show(lua, actual), *wanted = show(lua, expected);
    GString *finding = g_string_new(NULL);

    if (path->len > 0)
        g_string_printf(finding, "at %s: ", path->str + (*path->str == '.'));
    g_string_append_printf(finding, "expected %s, got %s", wanted, got);
    if (lua_type(lua, actual) == LUA_TSTRING && lua_type(lua, expected) == LUA_TSTRING &&
        *got != '\'') {
        const char *a = lua_tostring(lua, actual), *b = lua_tostring(lua, expected);
        size_t same = 0;

        while (same < MIN(lua_rawlen(lua, actual), lua_rawlen(lua, expected)) && a[same] == b[same])
            same++;
        g_string_append_printf(finding, " (they differ from octet %zu on)", same + 1);
    }
    return g_string_free(finding, FALSE);
}

static char *find_difference(lua_State *lua, int actual, int expected, GString *path, int depth);

/* The key is on top of the stack. */
static char *compare_at_key(lua_State *lua, int actual, int expected, GString *path, int depth)
{
    const int key = lua_gettop(lua);
    const size_t length = path->len;
    g_autofree char *shown = show(lua, key);

    if (lua_type(lua, key) == LUA_TSTRING && *shown == '\'')
        g_string_append_printf(path, ".%s", lua_tostring(lua, key));
    else
        g_string_append_printf(path, "[%s]", shown);
    lua_pushvalue(lua, key);
    lua_rawget(lua, actual);
    lua_pushvalue(lua, key);
    lua_rawget(lua, expected);

    char *difference = find_difference(lua, key + 1, key + 2, path, depth + 1);

    g_string_truncate(path, length);
    lua_settop(lua, key);
    return difference;
}

static bool has_key_on_top(lua_State *lua, int table)
{
    lua_pushvalue(lua, -1);

    const bool has = lua_rawget(lua, table) != LUA_TNIL;

    lua_pop(lua, 1);
    return has;
}

/* The first one in the order of keys, in words; NULL if there is none. */
static char *find_difference(lua_State *lua, int actual, int expected, GString *path, int depth)
{
    char *difference = NULL;

    if (lua_rawequal(lua, actual, expected) || script_of(lua)->fatal)
        return NULL;
    if (!lua_istable(lua, actual) || !lua_istable(lua, expected))
        return word_difference(lua, actual, expected, path);
    if (depth == DEEPEST_COMPARED || !lua_checkstack(lua, SLOTS_FOR_LEVEL))
        return g_strdup_printf("the tables nest more than %d deep", DEEPEST_COMPARED);
    for (int pass = 0; pass < 2 && !difference; pass++) {
        const Keys *keys = keys_push_sorted(lua, pass == 0 ? expected : actual);

        for (size_t i = 0; i < keys->count && !difference; i++) {
            keys_push_key(lua, -1, i);
            if (pass == 0 || !has_key_on_top(lua, expected))
                difference = compare_at_key(lua, actual, expected, path, depth);
            lua_pop(lua, 1);
        }
        lua_pop(lua, 1);
    }
    return difference;
}

static bool sim_expect_equal(Invocation *call, GError **error)
{
    g_autoptr(GString) path = g_string_new(NULL);

    if (call->count < 2)
        return fail_input(error, "argument 'expected' is missing");
    return conclude(call, 3, find_difference(call->lua, 1, 2, path, 0), error);
}

/* A number, or a time with its unit. */
static bool argument_quantity(Invocation *call, int number, double *quantity, GError **error)
{
    SimTime time = 0;

    if (number <= call->count && lua_type(call->lua, number) == LUA_TNUMBER) {
        *quantity = lua_tonumber(call->lua, number);
        return !isnan(*quantity) || argument_fail_expected(call, number, "a number", error);
    }
    if (number > call->count || lua_type(call->lua, number) != LUA_TSTRING)
        return argument_fail_expected(call, number, "a number or a time", error);
    if (!argument_as(call, number, OPTION_DURATION, &time, error))
        return false;
    *quantity = time_seconds(time);
    return true;
}

/* A value that is no number, such as a metric that is nil, fails the expectation. */
static bool conclude_range(Invocation *call, double low, double high, const char *wanted,
                           GError **error)
{
    const double actual = lua_type(call->lua, 1) == LUA_TNUMBER ? lua_tonumber(call->lua, 1) : NAN;

    if (actual >= low && actual <= high)
        return conclude(call, 4, NULL, error);

    g_autofree char *got = show(call->lua, 1);

    return conclude(call, 4, g_strdup_printf("expected %s, got %s", wanted, got), error);
}

static bool take_tolerance(Invocation *call, double expected, double *tolerance, GError **error)
{
    const char *text = lua_type(call->lua, 3) == LUA_TSTRING ? lua_tostring(call->lua, 3) : "";

    if (!g_str_has_suffix(text, "%"))
        return argument_quantity(call, 3, tolerance, error) &&
               (*tolerance >= 0 || argument_fail_expected(call, 3, "at least 0", error));
    if (!units_parse_fraction(text, tolerance, error))
        return argument_blame(call, 3, error);
    *tolerance *= fabs(expected);
    return true;
}

static bool sim_expect_near(Invocation *call, GError **error)
{
    double expected = 0, tolerance = 0;

    if (!argument_quantity(call, 2, &expected, error) ||
        !take_tolerance(call, expected, &tolerance, error))
        return false;

    g_autofree char *middle = units_format_number(expected);
    g_autofree char *wanted = g_strdup_printf("%s ± %g", middle, tolerance);

    return conclude_range(call, expected - tolerance, expected + tolerance, wanted, error);
}

static bool sim_expect_between(Invocation *call, GError **error)
{
    double low = 0, high = 0;

    if (!argument_quantity(call, 2, &low, error) || !argument_quantity(call, 3, &high, error))
        return false;
    if (high < low)
        return argument_fail_expected(call, 3, "at least 'low'", error);

    g_autofree char *from = units_format_number(low), *to = units_format_number(high);
    g_autofree char *wanted = g_strdup_printf("from %s to %s", from, to);

    return conclude_range(call, low, high, wanted, error);
}

static bool sim_expect_error(Invocation *call, GError **error)
{
    const char *text;

    if (!argument_check_type(call, 1, LUA_TFUNCTION, error) ||
        !argument_text(call, 2, &text, error))
        return false;
    lua_pushvalue(call->lua, 1);

    const bool returned = script_try(call->script);
    const char *raised = returned ? NULL : strings_push_plain(call->lua, -1);
    char *finding = NULL;

    if (returned) {
        finding = g_strdup_printf("expected an error with \"%s\", but there was none", text);
    } else if (!strstr(raised, text)) {
        g_autofree char *valid = g_utf8_make_valid(raised, -1);

        finding = call->script->fatal
                      ? NULL
                      : g_strdup_printf("expected an error with \"%s\", got \"%s\"", text, valid);
    }
    lua_settop(call->lua, call->count);
    return conclude(call, 3, finding, error);
}

static bool sim_expect_fingerprint(Invocation *call, GError **error)
{
    if (!script_need_detail(call->script, RUN_FULL, error))
        return false;

    g_autofree char *actual = fingerprint_text(call->script->run->fingerprint);
    const char *pinned;

    if (!argument_name(call, 1, &pinned, error))
        return false;
    if (g_ascii_strcasecmp(actual, pinned) == 0)
        return conclude(call, 2, NULL, error);
    return conclude(
        call, 2,
        g_strdup_printf("the fingerprint is \"%s\", not \"%s\"; if the network is meant "
                        "to behave differently now, pin the new one",
                        actual, pinned),
        error);
}

static const Binding bindings[] = {
    {"sim.expect", "condition, message", sim_expect, NULL},
    {"sim.expect_equal", "actual, expected, message", sim_expect_equal, NULL},
    {"sim.expect_near", "actual, expected, tolerance, message", sim_expect_near, NULL},
    {"sim.expect_between", "actual, low, high, message", sim_expect_between, NULL},
    {"sim.expect_error", "callback, text, message", sim_expect_error, NULL},
    {"sim.expect_fingerprint", "fingerprint, message", sim_expect_fingerprint, NULL},
    {0},
};

const Subject expect_subject = {.bindings = bindings};
