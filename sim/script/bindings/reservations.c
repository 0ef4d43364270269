/* host:reserve, and the reservations that it returns. */
#include "sim/ip/reservation.h"
#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

static bool reserve(Invocation *call, GError **error)
{
    IpAddress group = {0};
    const Value *options;

    if (!argument_as(call, 1, OPTION_GROUP, &group, error) ||
        !argument_value(call, 2, &options, error))
        return false;

    const Reservation *reservation = host_reserve(call->self, &group, options, error);

    object_push(call->lua, "reservation", reservation);
    return reservation;
}

static bool cancel(Invocation *call, G_GNUC_UNUSED GError **error)
{
    reservation_cancel(call->self);
    return true;
}

static bool get_state(Invocation *call, G_GNUC_UNUSED GError **error)
{
    static const char *const names[] = {"pending", "reserved", "refused", "cancelled"};

    lua_pushstring(call->lua, names[((const Reservation *)call->self)->state]);
    return true;
}

static bool get_reason(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushstring(call->lua, ((const Reservation *)call->self)->reason);
    return true;
}

static bool get_latency(Invocation *call, G_GNUC_UNUSED GError **error)
{
    const Reservation *reservation = call->self;

    convert_push_time(call->lua, reservation->granted == TIME_NEVER
                                     ? TIME_NEVER
                                     : reservation->granted - reservation->requested);
    return true;
}

static const Binding bindings[] = {
    {"host:reserve", "group, options", reserve, NULL},
    {"reservation:cancel", "", cancel, NULL},
    {"reservation.state", NULL, get_state, NULL},
    {"reservation.reason", NULL, get_reason, NULL},
    {"reservation.latency", NULL, get_latency, NULL},
    {0},
};

const Subject reservations_subject = {.bindings = bindings};
