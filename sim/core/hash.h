/* A 64-bit hash that is the same on every machine. It is not cryptographic. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define HASH_START UINT64_C(0x6174636173740001)

static inline uint64_t hash_word(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ (hash >> 29);
}

uint64_t hash_octets(uint64_t hash, const void *octets, size_t length);
uint64_t hash_text(uint64_t hash, const char *text);
