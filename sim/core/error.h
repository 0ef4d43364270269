/* The one GError domain. A message names place and cause, in lower case and with no full stop. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define ATMCAST_ERROR (atmcast_error_quark())

typedef enum {
    ERROR_INPUT,       /* exit status 2 */
    ERROR_LIMIT,       /* exit status 2 */
    ERROR_ENVIRONMENT, /* exit status 3 */
} ErrorCode;

GQuark atmcast_error_quark(void);

/* Each sets `error` and returns false, so that a check is one statement. */
bool fail_input(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
bool fail_limit(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
bool fail_environment(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* "unknown option 'dealy'; did you mean 'delay'?", where `what` is "option". */
bool fail_unknown(GError **error, const char *what, const char *name, const char *const *known,
                  size_t known_count);
