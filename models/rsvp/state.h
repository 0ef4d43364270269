/* What the files of the RSVP process share. */
#pragma once

#include "models/rsvp/process.h"

struct Rsvp {
    Agent *agent;
    RsvpConfig config;
    const RsvpHandler *handler;
    void *context;
    GTree *sessions;
    uint32_t first_handle; /* drawn at each start, so that next hops see that we lost our state */
};

/* process.c */
RsvpSession *rsvp_get_session(Rsvp *rsvp, const RsvpSessionId *id);
RsvpSession *rsvp_find_session(const Rsvp *rsvp, const RsvpSessionId *id);
RsvpSender *rsvp_match_sender(const Rsvp *rsvp, const RsvpSessionId *id, const RsvpFilter *filter);
void rsvp_free_session(RsvpSession *session);
IpAddress rsvp_own_address(const Rsvp *rsvp, const RsvpSessionId *session);
SimTime rsvp_next_refresh(const Rsvp *rsvp);
SimTime rsvp_lifetime_of(const Rsvp *rsvp, const RsvpMessage *message);

/* From us, about that session. */
RsvpMessage rsvp_message_to(const Rsvp *rsvp, RsvpType type, const RsvpSessionId *session,
                            const RsvpHop *hop);
void rsvp_send(const Rsvp *rsvp, Vif vif, const RsvpMessage *message); /* to its `destination` */

/* Answers a PATH or a RESV with an error, for the flow or else for all of it. */
void rsvp_reject(const Rsvp *rsvp, Vif vif, const RsvpMessage *message, const RsvpFlow *flow,
                 RsvpError error);

/* The sender, if the message came from its previous hop; else NULL, with a note. */
RsvpSender *rsvp_sender_behind(const Rsvp *rsvp, Vif vif, const RsvpMessage *message,
                               const RsvpFilter *filter);

/* path.c */
void rsvp_on_path(Rsvp *rsvp, Vif vif, const RsvpMessage *message);
void rsvp_on_path_tear(Rsvp *rsvp, Vif vif, const RsvpMessage *message);
void rsvp_on_path_error(Rsvp *rsvp, Vif vif, const RsvpMessage *message);
bool rsvp_leaves_by(const RsvpSender *sender, Vif vif);
void rsvp_free_sender(RsvpSender *sender);

/* resv.c */
void rsvp_on_resv(Rsvp *rsvp, Vif vif, const RsvpMessage *message);
void rsvp_on_resv_tear(Rsvp *rsvp, Vif vif, const RsvpMessage *message);
void rsvp_retry_local(RsvpSender *sender);
void rsvp_admit(RsvpRequest *request);
void rsvp_remove_request(RsvpRequest *request);
void rsvp_free_request(RsvpRequest *request);
void rsvp_tell_error(RsvpRequest *request, const RsvpError *error, const Flowspec *failed,
                     const GByteArray *foreign);
void rsvp_tell_confirmed(RsvpRequest *request);

/* upstream.c */
void rsvp_on_resv_error(Rsvp *rsvp, Vif vif, const RsvpMessage *message);
void rsvp_on_resv_confirm(Rsvp *rsvp, Vif vif, const RsvpMessage *message);
void rsvp_mark_changed(RsvpSender *sender);
void rsvp_forward_afresh(RsvpSender *sender);
void rsvp_doubt_confirmation(RsvpSender *sender); /* after an error, or by a new route */
bool rsvp_is_unasked(const RsvpRequest *request); /* its wish for a confirmation has yet to go on */
bool rsvp_is_reduced(const RsvpRequest *request); /* on its way upstream */
bool rsvp_is_covered(const RsvpRequest *request); /* by what the previous hop has confirmed */
void rsvp_forward_changes(void *context);
void rsvp_refresh_reservations(void *context);
