/* Changes of the workload as steps: each lasts for its duration and is then undone, or stays. */
#pragma once

#include "sim/explore/schedule.h"
#include "sim/trace/roster.h"

typedef struct Change {
    const char *name;
    bool (*suits)(const Host *host);

    /* Returns what `end` needs, or NULL on error. */
    void *(*begin)(const Step *step, Host *host, GError **error);
    void (*end)(const Step *step, void *begun); /* NULL if it cannot be undone */

    /* Lua statements for the two. */
    void (*write)(GString *begin, GString *end, const Step *step, const World *world);
} Change;

/* A join that is drawn turns into a leave if its host is a member by then. */
extern const Change change_join, change_leave, change_send, change_reserve, change_move;

/* What the knobs of their steps hold. */
enum { SEND_INTERVAL = 0, RESERVE_RATE = 0, RESERVE_IS_SHARED = 1, MOVE_GAP = 0 };

const Change *change_find(const char *name, GError **error);

/* Settles what a drawn step has left open, by what the applications are doing now. */
void change_resolve(Step *step, const Roster *roster);

Host *change_host(const Step *step, const World *world);
void change_write(GString *out, const Step *step, const World *world);
