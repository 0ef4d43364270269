/* The design of a state machine as a table, which its one setter asserts. */
#pragma once

#include <glib.h>
#include <stdint.h>

/* A machine's table has one of these for each state: the states from which it may be entered. */
typedef uint32_t StateSet;

#define FROM(state) (UINT32_C(1) << (state))
#define FROM_ANY UINT32_MAX

/* A failure names the states by their places in the enumeration. */
#define ASSERT_TRANSITION(table, from, to) \
    do { \
        if (G_UNLIKELY(!((table)[to] & FROM(from)))) \
            g_assertion_message(G_LOG_DOMAIN, __FILE__, __LINE__, G_STRFUNC, \
                                g_strdup_printf("state %d may not follow state %d", to, from)); \
    } while (0)
