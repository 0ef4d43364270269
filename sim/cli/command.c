/* getopt_long does the parsing, since GOption takes no "-j2" and recodes text by the locale. */
#include "sim/cli/command.h"

#include "sim/core/units.h"
#include "sim/study/value_codec.h"

#include <getopt.h>
#include <inttypes.h>

enum { OPERAND = 1, FIRST_LONG_CODE = 256 };

const Flag flag_help = {"help", NULL, "show this help", .letter = 'h'};

typedef struct {
    GPtrArray *flags;
    GArray *long_options;
    GString *letters;
} Syntax;

static int code_of(const Syntax *syntax, guint index)
{
    const Flag *flag = syntax->flags->pdata[index];

    return flag->letter ? flag->letter : FIRST_LONG_CODE + (int)index;
}

static void add_flag(Syntax *syntax, const Flag *flag)
{
    g_ptr_array_add(syntax->flags, (void *)flag);

    const struct option option = {flag->name, flag->argument ? required_argument : no_argument,
                                  NULL, code_of(syntax, syntax->flags->len - 1)};

    g_array_append_val(syntax->long_options, option);
    if (flag->letter)
        g_string_append_printf(syntax->letters, "%c%s", flag->letter, flag->argument ? ":" : "");
}

static const Flag *find_flag(const Syntax *syntax, int code)
{
    for (guint i = 0; i < syntax->flags->len; i++) {
        if (code_of(syntax, i) == code)
            return syntax->flags->pdata[i];
    }
    return NULL;
}

static bool fail_flag(const Syntax *syntax, const char *word, GError **error)
{
    const Flag *meant = find_flag(syntax, optopt);

    if (meant && meant->argument)
        return fail_input(error, "--%s needs a value: --%s %s", meant->name, meant->name,
                          meant->argument);
    if (meant)
        return fail_input(error, "--%s takes no value", meant->name);

    g_autoptr(GPtrArray) known = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *name = g_strndup(word, strcspn(word, "="));

    for (guint i = 0; i < syntax->flags->len; i++)
        g_ptr_array_add(known, g_strconcat("--", ((Flag *)syntax->flags->pdata[i])->name, NULL));
    return fail_unknown(error, "option", name, (const char **)known->pdata, known->len);
}

static bool take_flag(Invocation *invocation, const Flag *flag, const char *text, GError **error)
{
    if (!value_get(invocation->flags, flag->name))
        value_set(invocation->flags, flag->name, value_table());
    else if (flag->argument && !flag->repeats)
        return fail_input(error, "--%s is given twice", flag->name);
    if (flag->argument && (!*text || g_str_has_prefix(text, "--")))
        return fail_input(error, "--%s needs a value: --%s %s", flag->name, flag->name,
                          flag->argument);
    value_append((Value *)value_get(invocation->flags, flag->name), value_text(text));
    return true;
}

static bool read_words(Invocation *invocation, const Syntax *syntax, int argc, char **argv,
                       GError **error)
{
    for (int word = optind = 1;; word = optind) {
        const int code = getopt_long(argc, argv, syntax->letters->str,
                                     (const void *)syntax->long_options->data, NULL);
        const Flag *flag = find_flag(syntax, code);

        if (code == -1)
            break;
        if (code == OPERAND)
            g_ptr_array_add(invocation->operands, optarg);
        else if (!flag)
            return fail_flag(syntax, argv[word], error);
        else if (!take_flag(invocation, flag, flag->argument ? optarg : "", error))
            return false;
    }
    while (optind < argc)
        g_ptr_array_add(invocation->operands, argv[optind++]);
    return true;
}

static bool count_operands(const Invocation *invocation, GError **error)
{
    const CliCommand *command = invocation->command;

    if (invocation->operands->len < command->fewest_operands)
        return fail_input(error, "'%s' needs %s; see 'atmcast %s --help'", command->name,
                          command->operands, command->name);
    if (invocation->operands->len > command->most_operands)
        return fail_input(error, "unexpected argument '%s'; see 'atmcast %s --help'",
                          (const char *)invocation->operands->pdata[command->most_operands],
                          command->name);
    return true;
}

bool invocation_parse(Invocation *invocation, int argc, char **argv, GError **error)
{
    g_autoptr(GPtrArray) flags = g_ptr_array_new();
    g_autoptr(GArray) long_options = g_array_new(TRUE, TRUE, sizeof(struct option));
    g_autoptr(GString) letters = g_string_new("-:"); /* operands in order, and no messages */
    Syntax syntax = {flags, long_options, letters};

    invocation->operands = g_ptr_array_new();
    invocation->flags = value_table();
    for (const Flag *const *flag = invocation->command->flags; *flag; flag++)
        add_flag(&syntax, *flag);
    add_flag(&syntax, &flag_help);
    return read_words(invocation, &syntax, argc, argv, error) &&
           (flag_text(invocation, &flag_help) || count_operands(invocation, error));
}

void invocation_clear(Invocation *invocation)
{
    g_clear_pointer(&invocation->operands, g_ptr_array_unref);
    g_clear_pointer(&invocation->flags, value_free);
}

const char *flag_text(const Invocation *invocation, const Flag *flag)
{
    const GPtrArray *texts = value_get_items(invocation->flags, flag->name);

    return texts->len > 0 ? ((const Value *)texts->pdata[0])->text->str : NULL;
}

bool flag_count(const Invocation *invocation, const Flag *flag, uint64_t least, uint64_t most,
                uint64_t *count, GError **error)
{
    const char *text = flag_text(invocation, flag);

    return !text || g_ascii_string_to_unsigned(text, 10, least, most, count, NULL) ||
           fail_input(error,
                      "--%s: expected a whole number from %" PRIu64 " to %" PRIu64 ", got '%s'",
                      flag->name, least, most, text);
}

bool flag_duration(const Invocation *invocation, const Flag *flag, SimTime *duration,
                   GError **error)
{
    const char *text = flag_text(invocation, flag);

    if (!text || (units_parse_duration(text, duration, error) &&
                  (*duration > 0 || fail_input(error, "expected a time above 0, got '%s'", text))))
        return true;
    g_prefix_error(error, "--%s: ", flag->name);
    return false;
}
