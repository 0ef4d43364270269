#include "models/mcs/wire.h"

#include "models/mars/decoder.h"
#include "sim/core/quick_octets.h"
#include "sim/ip/llc.h"

/* RFC 2149 assigns no code point, so this one is ours. */
enum { PID_HELLO = 0x0042 };

enum { TYPE_HELLO = 5, STATE_NO_OP = 0, STATE_ELECTED = 1 };

/* The unused octet. It is set only for an interval that whole seconds cannot express. */
enum { UNIT_SECONDS = 0, UNIT_MILLISECONDS = 1 };

static SimTime unit_of(SimTime interval)
{
    return interval % TIME_S == 0 ? TIME_S : TIME_MS;
}

static bool has_dead_interval(const HelloTimers *timers)
{
    return timers->interval > 0 && timers->dead_factor > 0 &&
           timers->interval <= TIME_LIMIT / timers->dead_factor;
}

bool hello_timers_check(const HelloTimers *timers, GError **error)
{
    const SimTime unit = unit_of(timers->interval);

    if (timers->interval % unit != 0 || timers->interval / unit > UINT16_MAX)
        return fail_input(error, "'hello_interval' must be a whole number of seconds or of "
                                 "milliseconds, up to 65535 of them");
    return has_dead_interval(timers) ||
           fail_input(error, "'hello_interval' times 'dead_factor' must not be above 50 days");
}

uint32_t hello_group_of(const IpAddress *group)
{
    Reader reader = reader_of((Octets){group->octets + group->length - IPV4_LENGTH, IPV4_LENGTH});

    return read_u32(&reader);
}

MarsVerdict hello_read(Octets frame, Hello *hello)
{
    Reader reader = {0};

    if (!llc_match(frame, OUI_IANA, PID_HELLO, &reader.rest))
        return MARS_FOREIGN;

    const uint8_t sender_length = read_u8(&reader);
    const uint8_t receiver_length = read_u8(&reader);
    const uint8_t state_and_type = read_u8(&reader);
    const SimTime unit = read_u8(&reader) == UNIT_MILLISECONDS ? TIME_MS : TIME_S;

    *hello = (Hello){.elected = state_and_type >> 4 == STATE_ELECTED,
                     .has_receiver = receiver_length > 0};
    hello->timers.interval = read_u16(&reader) * unit;
    hello->timers.dead_factor = read_u16(&reader);
    hello->group = read_u32(&reader);
    read_into(&reader, &hello->sender, ATM_ADDRESS_LENGTH);
    if (hello->has_receiver)
        read_into(&reader, &hello->receiver, ATM_ADDRESS_LENGTH);
    if (reader.overrun || reader.rest.length > 0 || sender_length != ATM_ADDRESS_LENGTH ||
        (hello->has_receiver && (receiver_length != ATM_ADDRESS_LENGTH || hello->elected)) ||
        (state_and_type & 0x0F) != TYPE_HELLO || state_and_type >> 4 > STATE_ELECTED)
        return MARS_MALFORMED;
    return has_dead_interval(&hello->timers) ? MARS_VALID : MARS_MALFORMED;
}

Octets hello_put(uint8_t room[HELLO_LONGEST], const Hello *hello)
{
    static const uint8_t llc[] = {LLC_SNAP_HEADER(OUI_IANA, PID_HELLO)};
    const SimTime unit = unit_of(hello->timers.interval);
    const uint8_t receiver_length = hello->has_receiver ? ATM_ADDRESS_LENGTH : 0;
    uint8_t *at = room;

    put_octets(&at, llc, sizeof llc);
    put_u8(&at, ATM_ADDRESS_LENGTH);
    put_u8(&at, receiver_length);
    put_u8(&at, (uint8_t)((hello->elected ? STATE_ELECTED : STATE_NO_OP) << 4 | TYPE_HELLO));
    put_u8(&at, unit == TIME_S ? UNIT_SECONDS : UNIT_MILLISECONDS);
    put_u16(&at, (uint16_t)(hello->timers.interval / unit));
    put_u16(&at, (uint16_t)hello->timers.dead_factor);
    put_u32(&at, hello->group);
    put_octets(&at, &hello->sender, ATM_ADDRESS_LENGTH);
    put_octets(&at, &hello->receiver, receiver_length);
    return (Octets){room, (size_t)(at - room)};
}

GByteArray *hello_write(const Hello *hello)
{
    uint8_t room[HELLO_LONGEST];
    const Octets frame = hello_put(room, hello);

    return g_byte_array_append(g_byte_array_new(), frame.data, (guint)frame.length);
}

static const char *const types[] = {"HELLO", NULL};

static const char *classify(Octets frame)
{
    Octets body;

    return llc_match(frame, OUI_IANA, PID_HELLO, &body) ? types[0] : NULL;
}

static Value *decode(Octets frame)
{
    IpAddress group = {.length = IPV4_LENGTH};
    Hello hello;

    if (hello_read(frame, &hello) != MARS_VALID)
        return NULL;

    Value *fields = value_table();

    store_u32(group.octets, hello.group);
    value_set(fields, "elected", value_bool(hello.elected));
    value_set(fields, "hello_interval", value_number(time_seconds(hello.timers.interval)));
    value_set(fields, "dead_factor", value_integer(hello.timers.dead_factor));
    value_set(fields, "group", mars_group_value(&group));
    value_set(fields, "source", mars_party_value(&hello.sender));
    if (hello.has_receiver)
        value_set(fields, "target", mars_party_value(&hello.receiver));
    return fields;
}

const Decoder mcs_decoder = {"MCS", types, classify, decode};
