/* A packet whose handle is changed in place must be the one that writing it anew would give. */
#include "models/rsvp/wire.h"

static IpAddress address_of(const char *text)
{
    IpAddress address;

    g_assert_true(ip_address_parse(text, &address, NULL));
    return address;
}

/* The low half takes every value, and so does the checksum. */
static void check_handles(RsvpType type, IpAddress host, IpAddress group)
{
    RsvpMessage message = {type,
                           host,
                           group,
                           {group, IP_PROTOCOL_UDP, 5000},
                           .hop = {host, 1},
                           .refresh_ms = 30000,
                           .sender = {host, 0}};
    g_autoptr(GByteArray) changed = g_byte_array_new(), written = g_byte_array_new();

    rsvp_message_write(changed, &message);
    for (uint32_t low = 0; low <= UINT16_MAX; low++) {
        message.hop.handle = 0xFEDC0000 | low;
        rsvp_packet_set_handle(changed, message.hop.handle);
        rsvp_message_write(g_byte_array_set_size(written, 0), &message);
        g_assert_cmpuint(changed->len, ==, written->len);
        g_assert_true(memcmp(changed->data, written->data, written->len) == 0);
    }
}

static void test_set_handle(void)
{
    check_handles(RSVP_PATH, address_of("10.0.0.1"), address_of("224.1.1.1"));
    check_handles(RSVP_PATH_TEAR, address_of("2001:db8::1"), address_of("ff0e::1"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/rsvp/set-handle", test_set_handle);
    return g_test_run();
}
