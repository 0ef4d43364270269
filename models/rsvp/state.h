/* What the files of the RSVP process share. */
#pragma once

#include "models/rsvp/fragments.h"
#include "models/rsvp/process.h"
#include "sim/core/number_map.h"

struct Rsvp {
    Agent *agent;
    RsvpConfig config;
    const RsvpHandler *handler;
    void *context;
    GTree *sessions;
    NumberMap known_paths; /* of KnownPath, by its key */
    uint32_t first_handle; /* drawn at each start, so that next hops see that we lost our state */
    uint32_t packets_split;
    RsvpReassembly reassembly;
};

/* A PATH that was taken, and that its sender's state still agrees with. */
typedef struct KnownPath {
    RsvpSender *sender;
    SimTime lifetime;
    size_t length;
    Vif vif;
    uint32_t key;
    uint8_t packet[];
} KnownPath;

/* process.c */
RsvpSession *rsvp_get_session(Rsvp *rsvp, const RsvpSessionId *id);
RsvpSession *rsvp_find_session(const Rsvp *rsvp, const RsvpSessionId *id);
RsvpSender *rsvp_match_sender(const Rsvp *rsvp, const RsvpSessionId *id, const RsvpFilter *filter);
RsvpErrorCode rsvp_check_ports(const Rsvp *rsvp, const RsvpSessionId *id, const RsvpFilter *sender);
void rsvp_free_session(RsvpSession *session);
IpAddress rsvp_own_address(const Rsvp *rsvp, const RsvpSessionId *session);
SimTime rsvp_next_refresh(const Rsvp *rsvp);
SimTime rsvp_lifetime_of(const Rsvp *rsvp, const RsvpMessage *message);

/* From us, about that session. */
RsvpMessage rsvp_message_to(const Rsvp *rsvp, RsvpType type, const RsvpSessionId *session,
                            const RsvpHop *hop);
void rsvp_send(Rsvp *rsvp, Vif vif, const RsvpMessage *message); /* to its `destination` */

/* The same. `packet` is empty, or as a call left it whose message differed only in its handle. */
void rsvp_send_alike(Rsvp *rsvp, Vif vif, const RsvpMessage *message, GByteArray *packet);

/* Answers a PATH or a RESV with an error, for the flow or else for all of it. */
void rsvp_reject(Rsvp *rsvp, Vif vif, const RsvpMessage *message, const RsvpFlow *flow,
                 RsvpError error);

/* The sender, if the message came from its previous hop; else NULL, with a note. */
RsvpSender *rsvp_sender_behind(const Rsvp *rsvp, Vif vif, const RsvpMessage *message,
                               const RsvpFilter *filter);

/* path.c */
void rsvp_on_path(Rsvp *rsvp, Vif vif, const RsvpMessage *message, Octets packet);
bool rsvp_take_repeated_path(Rsvp *rsvp, Vif vif, Octets packet); /* false if it must be read */
void rsvp_on_path_tear(Rsvp *rsvp, Vif vif, const RsvpMessage *message);
void rsvp_on_path_error(Rsvp *rsvp, Vif vif, const RsvpMessage *message);
GByteArray *rsvp_advertise(const RsvpSender *sender, const RsvpExit *way); /* an ADSPEC, or NULL */
bool rsvp_leaves_by(const RsvpSender *sender, Vif vif);
void rsvp_free_sender(RsvpSender *sender);

/* repeats.c */
const KnownPath *rsvp_recognise_path(const Rsvp *rsvp, Vif vif, Octets packet); /* or NULL */
void rsvp_remember_path(RsvpSender *sender, Vif vif, Octets packet, SimTime lifetime);
void rsvp_forget_path(RsvpSender *sender);

/* resv.c */
void rsvp_on_resv(Rsvp *rsvp, Vif vif, const RsvpMessage *message);
void rsvp_on_resv_tear(Rsvp *rsvp, Vif vif, const RsvpMessage *message);
RsvpRequest *rsvp_request_of(const RsvpSender *sender, const NextHop *next); /* or NULL */
RsvpRequest *rsvp_record(RsvpSender *sender, Vif vif, const RsvpMessage *message,
                         const Flowspec *flowspec);
void rsvp_copy_request(RsvpSender *sender, const RsvpRequest *original);
void rsvp_set_off_route(RsvpRequest *request, bool is_off_route);
void rsvp_retry_local(RsvpSender *sender);
void rsvp_admit(RsvpRequest *request);
void rsvp_remove_request(RsvpRequest *request);
void rsvp_free_request(RsvpRequest *request);
void rsvp_tell_error(RsvpRequest *request, const RsvpError *error, const Flowspec *failed,
                     const GByteArray *foreign);
void rsvp_tell_confirmed(RsvpRequest *request);

/* conflicts.c */
RsvpError rsvp_find_conflict(const RsvpSession *session, const NextHop *next, RsvpStyle style,
                             IntServ service); /* no code if none */
void rsvp_forget_former(const RsvpSession *session, const NextHop *next, RsvpStyle style,
                        const RsvpFlow *flow);

/* wildcard.c */
void rsvp_take_wildcard(const RsvpSession *session, Vif vif, const RsvpMessage *message);
void rsvp_inherit_wildcards(RsvpSender *sender);
bool rsvp_is_in_scope(const RsvpSender *sender, const GArray *scope);
bool rsvp_is_wildcard_ready(const RsvpRequest *request); /* to be confirmed, for all its senders */
void rsvp_end_confirmation(RsvpRequest *request);        /* the same, if it is a wildcard */

/* replies.c */
void rsvp_on_resv_error(Rsvp *rsvp, Vif vif, const RsvpMessage *message);
void rsvp_on_resv_confirm(Rsvp *rsvp, Vif vif, const RsvpMessage *message);

/* upstream.c */
void rsvp_set_confirmed(RsvpSender *sender, bool confirmed);
bool rsvp_is_blockaded(const RsvpRequest *request);
bool rsvp_is_confirmable(const RsvpRequest *request);
void rsvp_mark_changed(RsvpSender *sender);
void rsvp_forward_afresh(RsvpSender *sender);
void rsvp_doubt_confirmation(RsvpSender *sender); /* after an error, or by a new route */
bool rsvp_is_unasked(const RsvpRequest *request); /* its wish for a confirmation has yet to go on */
bool rsvp_is_reduced(const RsvpRequest *request); /* on its way upstream */
bool rsvp_is_covered(const RsvpRequest *request); /* by what the previous hop has confirmed */
void rsvp_forward_changes(void *context);
void rsvp_refresh_reservations(void *context);
