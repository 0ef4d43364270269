/* Options stand once, in a table; their checks, defaults and help all come from it. */
#pragma once

#include "sim/core/time.h"
#include "sim/core/value.h"

typedef struct Option Option;

/* Higher layers add types of their own. */
typedef struct {
    const char *name;
    /* Sets `field`, which is zero. The error says what was wanted and what came. */
    bool (*parse)(const Option *option, const Value *value, void *field, GError **error);
    void (*clear)(void *field); /* frees and zeroes; NULL if the field owns nothing */
} OptionType;

/* A table of them ends with {0}. */
struct Option {
    const char *name;
    const OptionType *type;
    size_t offset;
    const char *fallback; /* the default, as a user would write it; NULL leaves the field zero */
    double min, max;      /* durations in seconds; a max of 0 is the type's own */
    bool positive;        /* zero is refused */
    bool required;
    const char *const *choices; /* ends with NULL */
    const char *help;
};

extern const OptionType option_type_bool, option_type_count, option_type_number,
    option_type_duration, option_type_rate, option_type_fraction, option_type_text,
    option_type_names, option_type_choice, option_type_function, option_type_value;

#define OPTION_BOOL (&option_type_bool)         /* bool */
#define OPTION_COUNT (&option_type_count)       /* uint32_t */
#define OPTION_NUMBER (&option_type_number)     /* double, finite and at least `min` */
#define OPTION_DURATION (&option_type_duration) /* SimTime */
#define OPTION_RATE (&option_type_rate)         /* double, bit/s */
#define OPTION_FRACTION (&option_type_fraction) /* double, from 0 to 1 */
#define OPTION_TEXT (&option_type_text)         /* char * */
#define OPTION_NAMES (&option_type_names)       /* GPtrArray * of char *; NULL if not given */
#define OPTION_CHOICE (&option_type_choice)     /* an enum: the index in `choices` */
#define OPTION_FUNCTION (&option_type_function) /* Callback * */
#define OPTION_VALUE (&option_type_value)       /* Value *, for its reader to check */

/* Fills a zeroed `config` from the defaults and `given`, a table or NULL. Clear it even on error.
 */
bool options_parse(const Option *options, const Value *given, void *config, GError **error);
void options_clear(const Option *options, void *config);

/* The two halves of options_parse, for when several tables (ending with NULL) share `given`. */
bool options_check_names(const Option *const *tables, const Value *given, GError **error);
bool options_parse_part(const Option *options, const Value *given, void *config, GError **error);

const Option *options_find(const Option *options, const char *name);

/* "a whole number from 1 to 64", "one of 'tail', 'ppd', 'epd'": for errors and for help. */
char *option_describe_range(const Option *option);

/* For a type's `parse`: "expected WANTED, got …". */
bool option_fail_expected(GError **error, const char *wanted, const Value *value);

/* For lists, where one item may stand for a list of one. */
size_t option_item_count(const Value *value);
const Value *option_item(const Value *value, size_t index);

/* For a `parse` that fills a GArray: `field` is a GArray *, and items need no freeing. */
bool option_parse_array(const OptionType *item_type, size_t item_size, const Option *option,
                        const Value *value, void *field, GError **error);
void option_clear_array(void *field);
