/* What the physical network and injected faults tell signalling. Hosts use uni.h. */
#pragma once

#include "sim/atm/cells.h"

typedef struct Signalling Signalling;

Signalling *signalling_new(Network *network);

/* Frees all calls, and every node's and link's `control`, telling no one. */
void signalling_free(Signalling *signalling);

void signalling_node_added(Node *node);
void signalling_link_added(Link *link);

/*
 * link_is_up() or link_has_signal() has changed, and the cells in flight are lost. Calls clear
 * `clear_after` after the ends notice, unless the link has returned by then.
 */
void signalling_link_changed(Link *link);

/* The link has been given an impairment. */
void signalling_link_impaired(Link *link);

/* The longest that the ends of a link take to notice a silent cut. */
SimTime signalling_longest_silence(void);

/*
 * Hands a host's end of its SSCOP link to a stack outside the simulator, before any call is made.
 * `sink` gets the PDUs that reach it, and the second function sends one from it.
 */
void signalling_make_foreign(Node *host, FrameSink *sink, void *context);
void signalling_from_foreign(const Node *host, Octets pdu);

/*
 * The node forgets all its calls, with no indication to its own users, and its neighbours clear
 * theirs at once. signalling_link_changed has been called for its links.
 */
void signalling_node_crashed(Node *node);

/* The link is down, and its calls clear now and not after `clear_after`. */
void signalling_link_failed(Link *link);

/* The link is down for good: both ends clear its calls at once, and users are told. */
void signalling_link_removed(Link *link);

/*
 * Asked by the caller's switch for each SETUP and ADD PARTY; any cause but CAUSE_NONE refuses it.
 * `to` is NULL if no host has the address.
 */
typedef Cause CallScreen(void *context, const Node *from, const Node *to);
void signalling_set_screen(Network *network, CallScreen *screen, void *context);

/* The label that the circuit has on the link; false if it has none. */
bool signalling_find_label(const Link *link, uint64_t circuit_number, Label *label);

/* The messages and requests that wait for the nodes' processors. */
uint64_t signalling_backlog(const Network *network);

/* The labels that are taken, on all links together. */
uint64_t signalling_label_count(const Network *network);

/* No message or request is under way, and no cut link has calls that are yet to clear. */
bool signalling_is_quiet(const Network *network);

/*
 * Whether VC tables, labels and reserved bandwidth match the calls; and, if signalling is quiet,
 * whether both ends of each link agree on them. It holds between any two events, and takes time in
 * proportion to the nodes, links and labels.
 */
bool signalling_check(const Network *network, GError **error);
