/* RSVP's messages and state as tables, for traces and scenarios. Rates are in bit/s. */
#include "models/rsvp/rsvp.h"
#include "models/rsvp/state.h"
#include "sim/core/tree.h"
#include "sim/ip/llc.h"

/* In the order of their codes. */
static const char *const types[] = {"PATH",      "RESV",      "PATH_ERR",  "RESV_ERR",
                                    "PATH_TEAR", "RESV_TEAR", "RESV_CONF", NULL};

Value *rsvp_tspec_value(const Tspec *tspec)
{
    Value *fields = value_table();

    value_set(fields, "rate", value_number(8 * (double)tspec->rate));
    value_set(fields, "peak", value_number(8 * (double)tspec->peak));
    value_set(fields, "bucket", value_number(tspec->bucket));
    value_set(fields, "min_unit", value_integer(tspec->min_unit));
    value_set(fields, "max_size", value_integer(tspec->max_size));
    return fields;
}

static Value *levels_value(const Levels *levels)
{
    Value *rates = value_table();

    for (uint32_t i = 0; i < levels->count; i++)
        value_append(rates, value_number(8 * (double)levels->tspecs[i].rate));
    return rates;
}

static Value *breaks_value(Octets adspec)
{
    Value *names = value_table();

    if (adspec_view(adspec, INTSERV_GENERAL).is_broken)
        value_append(names, value_text("general"));
    if (adspec_view(adspec, INTSERV_GUARANTEED).is_broken)
        value_append(names, value_text("guaranteed"));
    if (adspec_view(adspec, INTSERV_CONTROLLED_LOAD).is_broken)
        value_append(names, value_text("controlled_load"));
    return names;
}

static void set_terms(Value *fields, const GByteArray *adspec)
{
    PathTerms terms;

    if (!adspec || !adspec_read(octets_of(adspec), &terms, &(Levels){0}))
        return;

    const AdspecView general = adspec_view(octets_of(adspec), INTSERV_GENERAL);

    if (terms.bandwidth > 0)
        value_set(fields, "path_bandwidth", value_number(8 * (double)terms.bandwidth));
    if (terms.delay_us > 0)
        value_set(fields, "path_delay", value_number(terms.delay_us / 1e6));
    value_set(fields, "path_hops", value_integer(general.hops));
    value_set(fields, "path_latency", value_number(general.latency_us / 1e6));
    value_set(fields, "path_mtu", value_integer(general.mtu));
    value_set(fields, "breaks", breaks_value(octets_of(adspec)));
}

void rsvp_set_flowspec(Value *fields, const Flowspec *flowspec)
{
    if (!flowspec->service)
        return;
    value_set(fields, "rate", value_number(8 * (double)flowspec_rate(flowspec)));
    value_set(
        fields, "service",
        value_text(flowspec->service == INTSERV_GUARANTEED ? "guaranteed" : "controlled_load"));
}

static Value *style_value(RsvpStyle style)
{
    if (style == RSVP_FIXED_FILTER)
        return value_text("FF");
    if (style == RSVP_SHARED_EXPLICIT)
        return value_text("SE");
    return style == RSVP_WILDCARD ? value_text("WF") : value_integer(style);
}

/* Messages. */

static void set_address(Value *fields, const char *name, const IpAddress *address)
{
    if (address->length > 0)
        value_set(fields, name, ip_address_value(address));
}

static void set_path_fields(Value *fields, const RsvpMessage *message)
{
    set_address(fields, "sender", &message->sender.address);
    if (message->type != RSVP_PATH)
        return;
    value_set(fields, "tspec", rsvp_tspec_value(&message->tspec));
    value_set(fields, "levels", levels_value(&message->levels));
    set_terms(fields, message->adspec);
}

static void set_resv_fields(Value *fields, const RsvpMessage *message)
{
    Value *senders = value_table();

    for (guint i = 0; message->flows && i < message->flows->len; i++) {
        const RsvpFlow *flow = &g_array_index(message->flows, RsvpFlow, i);

        if (i == 0)
            rsvp_set_flowspec(fields, &flow->flowspec);
        if (flow->filter.address.length > 0)
            value_append(senders, ip_address_value(&flow->filter.address));
    }
    value_set(fields, "style", style_value(message->style));
    value_set(fields, "senders", senders);
    set_address(fields, "confirm", &message->confirm);
}

static Value *decode(Octets frame)
{
    g_auto(RsvpMessage) message = {0};
    Octets packet;

    if (!llc_match_ip(frame, &packet) || rsvp_message_read(packet, &message) != RSVP_VALID)
        return NULL;

    Value *fields = value_table();

    set_address(fields, "group", &message.session.group);
    value_set(fields, "port", value_integer(message.session.port));
    set_address(fields, "hop", &message.hop.address);
    if (message.refresh_ms > 0)
        value_set(fields, "refresh", value_number(message.refresh_ms / 1000.0));
    if (message.type == RSVP_PATH_ERR || message.type == RSVP_RESV_ERR) {
        value_set(fields, "code", value_integer(message.error.code));
        value_set(fields, "value", value_integer(message.error.value));
        value_set(fields, "in_place", value_bool(message.error.in_place));
        set_address(fields, "node", &message.error.node);
    }
    (rsvp_is_about_path(message.type) ? set_path_fields : set_resv_fields)(fields, &message);
    return fields;
}

static const char *classify(Octets frame)
{
    Octets packet;
    const RsvpType type = llc_match_ip(frame, &packet) ? rsvp_packet_type(packet) : 0;

    return type ? types[type - RSVP_PATH] : NULL;
}

const Decoder rsvp_decoder = {"RSVP", types, classify, decode};

/* State. */

static Value *request_value(const RsvpRequest *request)
{
    Value *fields = value_table();

    set_address(fields, "next_hop", &request->next.address);
    value_set(fields, "style", style_value(request->style));
    value_set(fields, "pending", value_bool(request->pending));
    rsvp_set_flowspec(fields, &request->installed);
    return fields;
}

/* A server shows its own terms, as it does its own levels. */
static GByteArray *offered_adspec(const RsvpSender *sender)
{
    const Rsvp *rsvp = sender->session->rsvp;

    if (!rsvp->handler->is_server)
        return NULL;

    const RsvpExit way = rsvp->handler->describe_exit(rsvp->context, sender, VIF_LOCAL);

    return rsvp_advertise(sender, &way);
}

static Value *sender_value(const RsvpSender *sender)
{
    g_autoptr(GByteArray) offered = offered_adspec(sender);
    Value *fields = value_table(), *requests = value_table();

    FOR_EACH_VALUE (RsvpRequest, request, sender->requests)
        value_append(requests, request_value(request));
    set_address(fields, "group", &sender->session->id.group);
    set_address(fields, "sender", &sender->id.address);
    value_set(fields, "port", value_integer(sender->session->id.port));
    value_set(fields, "sender_port", value_integer(sender->id.port));
    set_address(fields, "previous_hop", &sender->previous.address);
    value_set(fields, "tspec", rsvp_tspec_value(&sender->tspec));
    value_set(fields, "levels", levels_value(&sender->levels));
    set_terms(fields, offered ? offered : sender->adspec);
    value_set(fields, "reservations", requests);
    return fields;
}

Value *rsvp_status(const Rsvp *rsvp)
{
    g_autoptr(GPtrArray) senders = rsvp_senders(rsvp, NULL);
    Value *paths = value_table();

    for (guint i = 0; i < senders->len; i++)
        value_append(paths, sender_value(senders->pdata[i]));
    return paths;
}
