/* §4.3: the group server answers MC-JOIN by calling the source. */
#include "models/hms/server/server.h"
#include "sim/core/tree.h"

typedef struct {
    HmsSession *session;
    HmsId id;
    Vc *vc;
    HmsMessage *answer; /* that waits for the call to come up */
} Source;

void hms_session_source_free(gpointer data)
{
    Source *source = data;

    g_clear_pointer(&source->vc, vc_release);
    g_free(source->answer);
    g_free(source);
}

static void remove_source(const Source *source)
{
    const HmsId id = source->id;

    g_tree_remove(source->session->sources, &id);
}

static void send_answer(Source *source, HmsStatus status)
{
    g_autofree HmsMessage *answer = g_steal_pointer(&source->answer);

    if (!answer)
        return;
    answer->status = status;
    hms_relay_response(source->session->server, answer);
}

/* Step 1 is done, and steps 2 and 3 follow if this is the first source. */
static void on_ack(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED const AtmAddress *party)
{
    Source *source = context;

    agent_note(source->session->server->agent, "source_added");
    send_answer(source, HMS_OK);
    hms_branches_grow(source->session);
}

static void on_release(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Cause cause)
{
    Source *source = context;
    HmsSession *session = source->session;

    agent_note(session->server->agent, "source_lost");
    send_answer(source, HMS_UNREACHABLE);
    remove_source(source);
    if (!hms_session_is_active(session))
        hms_session_linger(session);
}

static void on_fail(void *context, Vc *vc, G_GNUC_UNUSED const AtmAddress *party, Cause cause)
{
    on_release(context, vc, cause);
}

static void on_frame(void *context, G_GNUC_UNUSED Vc *vc, Octets frame)
{
    const Source *source = context;
    HmsData data;

    if (hms_data_read(frame, &data))
        hms_session_forward(source->session, frame);
    else
        agent_note(source->session->server->agent, "malformed");
}

static Source *call_source(HmsSession *session, const AtmAddress *address)
{
    static const VcHandler handler = {
        .ack = on_ack, .fail = on_fail, .release = on_release, .frame = on_frame};
    Source *source = g_new(Source, 1);
    const VcOptions options = {.role = VC_DATA,
                               .tag = hms_next_tag(session->server),
                               .handler = &handler,
                               .context = source};

    *source = (Source){.session = session,
                       .id = hms_id_of(address),
                       .vc = vc_call(session->server->agent, address, &options)};
    g_tree_replace(session->sources, &source->id, source);
    return source;
}

static Source *find_source(const HmsSession *session, const AtmAddress *address)
{
    const HmsId id = hms_id_of(address);

    return session ? g_tree_lookup(session->sources, &id) : NULL;
}

/* A repeated MC-JOIN names the same call again, and one from a new address replaces it (§5.2). */
void hms_receive_join(HmsServer *server, HmsPath *from, const HmsMessage *join)
{
    HmsSession *session = hms_session_obtain(server, &join->group);
    Source *source = find_source(session, &join->user);

    if (!source || !atm_address_equal(vc_peer(source->vc), &join->user))
        source = call_source(session, &join->user);

    HmsMessage answer = hms_session_grant(session, join, vc_tag(source->vc));

    answer.route[answer.hop_count++] = hms_path_hop(from);
    g_free(source->answer);
    source->answer = g_memdup2(&answer, sizeof answer);
    if (vc_is_up(source->vc))
        send_answer(source, HMS_OK);
}

/* The session ends with its last source, whose call may have been released already. */
void hms_receive_leave(HmsServer *server, HmsPath *from, const HmsMessage *leave)
{
    HmsSession *session = g_tree_lookup(server->sessions, &leave->group);
    const Source *source = find_source(session, &leave->user);

    hms_path_respond(from, leave, HMS_OK);
    if (source && vc_tag(source->vc) == leave->call)
        remove_source(source);
    if (session && !hms_session_is_active(session))
        hms_session_end(session);
}

/* A source has no other way to tell that its group server hangs. */
void hms_sources_send_hello(const HmsSession *session)
{
    FOR_EACH_VALUE (const Source, source, session->sources) {
        const HmsMessage hello = hms_session_message(session, HMS_MC_HELLO, vc_tag(source->vc));

        hms_send(source->vc, &hello);
    }
}
