/* Q.2931 and its SSCOP trailer: what is read can be written, and then reads and writes the same. */
#include "sim/atm/signalling/wire.h"
#include "tests/fuzz/fuzz.h"

static void check_round_trip(Octets octets, UniVersion version)
{
    g_autoptr(GByteArray) first = g_byte_array_new(), second = g_byte_array_new();
    Q2931Message message;

    if (!q2931_decode(octets, &message))
        return;
    g_assert_nonnull(q2931_type_name(message.type));
    q2931_encode(&message, version, first);
    g_assert_true(q2931_decode(octets_of(first), &message));
    q2931_encode(&message, version, second);
    g_assert_cmpmem(first->data, first->len, second->data, second->len);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const Octets octets = {data, size};

    check_round_trip(octets, UNI_3_0);
    check_round_trip(octets, UNI_3_1);
    check_round_trip(sscop_payload(octets), UNI_3_1);
    return 0;
}
