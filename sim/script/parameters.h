/* What a scenario declares with sim.params, and what --set makes of it. */
#pragma once

#include "sim/host/protocol.h"
#include "sim/script/source.h"

typedef struct {
    char *name;
    char *help;          /* or NULL */
    GPtrArray *defaults; /* of Value (bool, integer, number or text); several make a sweep */
    GPtrArray *given;    /* of Value, from --set; or NULL */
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
 * the type of the default. It refuses an unknown name, a name set before, and a repeated value.
 */
bool parameters_set(GPtrArray *parameters, const char *assignment, GError **error);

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

/* A table with one value for each parameter, by name. The last parameter varies fastest. */
Value *parameters_combination(const GPtrArray *parameters, uint64_t index);
