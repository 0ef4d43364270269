/* Picks control messages. */
#pragma once

#include "sim/script/checks/message.h"

typedef struct {
    Value *given;
    GPtrArray *types; /* names of messages or of protocols; NULL for any */
    char *protocol;
    Node *from, *to;
    uint32_t vc;
    SimTime since, before; /* on the time of sending; `before` is TIME_NEVER if not given */
    bool lost;             /* counts only if it is given */
    Value *fields;
    Callback *where;

    /* For a step of a sequence: from the step before. `within` is TIME_NEVER if not given. */
    SimTime after, within;

    bool signalling; /* it names Q.2931 or one of its messages */
} Filter;

extern const Option filter_options[];

/* `given` is NULL, a type's name or a table. */
Filter *filter_new(Protocols protocols, const Value *given, bool is_step, GError **error);
void filter_free(void *filter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Filter, filter_free)

bool filter_admits_type(const Filter *filter, const char *protocol, const char *type);

/* Judges by all but `fields` and `where`, and so runs no Lua. */
bool filter_admits(const Filter *filter, const Message *message);
bool filter_matches(const Filter *filter, Script *script, const Message *message);

/* "SETUP from h1 with tag = 2" */
char *filter_describe(const Filter *filter);
