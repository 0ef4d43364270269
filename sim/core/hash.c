#include "sim/core/hash.h"

#include <glib.h>
#include <string.h>

static inline uint64_t word_at(const uint8_t *octets)
{
    uint64_t word;

    memcpy(&word, octets, sizeof word);
    return GUINT64_FROM_LE(word);
}

/* A word that was copied octet by octet would stall the processor when it is read whole. */
static inline uint64_t tail_at(const uint8_t *octets, size_t length)
{
    uint64_t word = 0;

    while (length-- > 0)
        word = word << 8 | octets[length];
    return word;
}

uint64_t hash_octets(uint64_t hash, const void *octets, size_t length)
{
    const uint8_t *next = octets;

    hash = hash_word(hash, length);
    for (; length >= 8; next += 8, length -= 8)
        hash = hash_word(hash, word_at(next));
    return length > 0 ? hash_word(hash, tail_at(next, length)) : hash;
}

uint64_t hash_text(uint64_t hash, const char *text)
{
    return hash_octets(hash, text, strlen(text));
}
