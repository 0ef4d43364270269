/* How one test ended, as TAP and as JUnit XML. */
#pragma once

#include "sim/core/value.h"

typedef enum { VERDICT_PASSED, VERDICT_FAILED, VERDICT_ERROR } VerdictKind;

typedef struct {
    VerdictKind kind;
    char *file;
    char *name;     /* the file, and in a sweep what sets this run apart */
    char *headline; /* NULL if it passed */
    GString *details;
    GString *output; /* what it printed, and its warnings */
    double wall_s;
} Verdict;

/* `outcome` is as in sim/study/outcome.h. `label` may be empty, and `command` NULL. */
Verdict *verdict_new(const char *file, const char *label, const char *command,
                     const Value *outcome);
void verdict_free(Verdict *verdict);

void verdict_write_tap(const Verdict *verdict, guint number, GString *out);
void verdicts_write_junit(const GPtrArray *verdicts, GString *out);
guint verdicts_count(const GPtrArray *verdicts, VerdictKind kind);
