/* What a scenario declares with sim.params, and what --set makes of it. */
#pragma once

#include "sim/host/protocol.h"
#include "sim/script/source.h"

typedef struct Parameter {
    char *name;
    char *help;          /* or NULL */
    GPtrArray *defaults; /* of Value (bool, integer, number or text); several make a sweep */
    GPtrArray *given;    /* of Value, from --set; or NULL */

    /* With --pair: the first of those that take their values together, which may be itself. */
    const struct Parameter *leader;
    bool is_varied; /* a search chooses its values, so it makes no combinations */
} Parameter;

/*
 * Returns an array of Parameter, sorted by name, which frees them. It runs the scenario until that
 * calls sim.params, first lets time pass, or ends.
 */
GPtrArray *parameters_discover(Protocols protocols, Source *source, GError **error);

/* An empty array that frees the parameters put into it. */
GPtrArray *parameters_new(void);

/* `defaults` is one value, or a list of them. */
bool parameters_declare(GPtrArray *parameters, const char *name, const Value *defaults,
                        const char *help, GError **error);

/* Fails with the nearest name. `parameters` may be NULL. */
Parameter *parameters_find(const GPtrArray *parameters, const char *name, GError **error);

/*
 * Takes the argument of --set, "NAME=V[,V…]", where "\," is a comma within a value. Each value gets
 * the type of the default, and where that is a number, V may be a range. It refuses an unknown
 * name, a name set before, and a repeated value unless the parameter is paired.
 */
bool parameters_set(GPtrArray *parameters, const char *assignment, GError **error);

/* Takes the argument of --pair, "A,B…", before any --set; the check comes after the last. */
bool parameters_pair(GPtrArray *parameters, const char *names, GError **error);
bool parameters_check_pairs(const GPtrArray *parameters, GError **error);

/* The parameter in front of the '=' in the argument of `flag`, which has this `form`. */
Parameter *parameters_find_assigned(const GPtrArray *parameters, const char *flag, const char *form,
                                    const char *assignment, const char **rest, GError **error);

/* A value with the type of the default. */
Value *parameter_read(const Parameter *parameter, const char *text, GError **error);

/* The items of "A,B…", by the same rule. */
GPtrArray *parameters_split(const char *list);

/* The values to run. */
static inline const GPtrArray *parameter_values(const Parameter *parameter)
{
    return parameter->given ? parameter->given : parameter->defaults;
}

/* A value in the form that parameters_set reads back. */
char *parameter_format(const Value *value);

/* Stops at UINT64_MAX. */
uint64_t parameters_combination_count(const GPtrArray *parameters);

/* The parameter takes its next value after so many combinations. The last one varies fastest. */
uint64_t parameters_stride(const GPtrArray *parameters, const Parameter *parameter);

/* A table with one value for each parameter, by name. */
Value *parameters_combination(const GPtrArray *parameters, uint64_t index);
