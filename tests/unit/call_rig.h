/* A network for signalling's tests, whose users write down what they hear. */
#pragma once

#include "sim/atm/signalling.h"
#include "sim/atm/uni.h"

typedef struct {
    Clock *clock;
    Network *network;
    GPtrArray *users;
    GString *heard; /* "a ack b; b incoming a; " */
    GString *sent;  /* "a>s SETUP; s>a CALL PROCEEDING; " */
    int links_held, hosts_open, circuits_open, leaves_open;
    int64_t reserved;
} Rig;

/* An endpoint, with the call that it made or took last. */
typedef struct User {
    Rig *rig;
    char *name;
    Node *host;
    Endpoint *endpoint;
    AtmAddress address;
    Call *call;
    SimTime heard_at;
    uint32_t frames;
    void (*on_incoming)(struct User *user);
} User;

Rig *rig_new(void);

/* Also checks that signalling is consistent. */
void rig_free(Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)

/* `options` are written "rate=1Mbps delay=0". A host comes with one user, of the same name. */
Node *rig_switch(Rig *rig, const char *name, const char *options);
Link *rig_link(Node *a, Node *b, const char *options);
Node *rig_bare_host(const char *name, Node *at, const char *options);
User *rig_host(Rig *rig, const char *name, Node *at, const char *options);
User *rig_user(Rig *rig, const char *name, Node *host);

Link *host_link(const Node *host);

void rig_run_for(Rig *rig, SimTime duration);

/* Runs until signalling is quiet, and checks it on the way. */
void rig_settle(Rig *rig);

/* Settles, compares and forgets what was heard. */
#define EXPECT_HEARD(rig, expected) \
    do { \
        rig_settle(rig); \
        g_assert_cmpstr((rig)->heard->str, ==, expected); \
        g_string_truncate((rig)->heard, 0); \
    } while (0)

/* Settles, and forgets what was heard and sent. */
void rig_forget(Rig *rig);

/* No label, bandwidth, VC or leaf is left. */
void rig_expect_empty(Rig *rig);

void user_call(User *user, const User *called, Traffic traffic);
void user_multicast(User *user, const User *first, Traffic traffic);
void user_add(User *user, const User *leaf);
void user_drop(User *user, const User *leaf);
void user_release(User *user);
bool user_send(User *user);

/* Makes a multipoint call to all the leaves (the last is NULL), and forgets what was heard. */
void user_connect(User *user, ...) G_GNUC_NULL_TERMINATED;

/* A foreign host sends a PDU, given in hexadecimal with any spaces between its octets. */
void rig_send_foreign(const Node *host, const char *hex);

#define BEST_EFFORT ((Traffic){0})
