/* The numbers of RFC 2205 §3.1 and Appendix A, for writing messages and for reading them. */
#pragma once

#include "models/rsvp/wire.h"

enum { VERSION = 1, COMMON_HEADER = 8, CHECKSUM_AT = 2, SEND_TTL_AT = 4, OBJECT_HEADER = 4 };
enum { FLAG_IN_PLACE = 0x01, FLAG_ENTRY_POLICE = 0x01 };
enum { C_TYPE_IPV4 = 1, C_TYPE_IPV6 = 2, C_TYPE_PLAIN = 1, C_TYPE_INTSERV = 2 };

typedef enum {
    CLASS_NULL = 0,
    CLASS_SESSION = 1,
    CLASS_HOP = 3,
    CLASS_INTEGRITY = 4,
    CLASS_TIME_VALUES = 5,
    CLASS_ERROR_SPEC = 6,
    CLASS_SCOPE = 7,
    CLASS_STYLE = 8,
    CLASS_FLOWSPEC = 9,
    CLASS_FILTER_SPEC = 10,
    CLASS_SENDER_TEMPLATE = 11,
    CLASS_SENDER_TSPEC = 12,
    CLASS_ADSPEC = 13,
    CLASS_POLICY_DATA = 14,
    CLASS_RESV_CONFIRM = 15,
    CLASS_IGNORABLE = 0x80, /* and above, §3.10 */
    CLASS_FOREIGN = 0xC0,   /* and above: ignored, but passed on */
} ObjectClass;

#define HAS(name) (1U << CLASS_##name)

/* §3.1.3 to §3.1.9: what each type must hold, besides a SESSION. */
static const uint32_t required[] = {
    [RSVP_PATH] = HAS(HOP) | HAS(TIME_VALUES) | HAS(SENDER_TEMPLATE) | HAS(SENDER_TSPEC),
    [RSVP_RESV] = HAS(HOP) | HAS(TIME_VALUES) | HAS(STYLE),
    [RSVP_PATH_ERR] = HAS(ERROR_SPEC) | HAS(SENDER_TEMPLATE),
    [RSVP_RESV_ERR] = HAS(HOP) | HAS(ERROR_SPEC) | HAS(STYLE),
    [RSVP_PATH_TEAR] = HAS(HOP) | HAS(SENDER_TEMPLATE),
    [RSVP_RESV_TEAR] = HAS(HOP) | HAS(STYLE),
    [RSVP_RESV_CONF] = HAS(ERROR_SPEC) | HAS(RESV_CONFIRM) | HAS(STYLE),
};

static inline uint8_t c_type_for(const IpAddress *address)
{
    return address->length == IPV6_LENGTH ? C_TYPE_IPV6 : C_TYPE_IPV4;
}
