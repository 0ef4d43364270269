/*
 * A table's keys in an order that no hash or address decides: numbers rising, strings by their
 * octets, false and true, and then all else in the order in which it was made.
 */
#pragma once

#include "sim/script/engine/script.h"

typedef struct {
    int rank;
    bool is_integer;
    union {
        lua_Integer integer;
        lua_Number number;
        uint64_t serial;
        const char *text;
    };
    size_t length;
    lua_Integer slot; /* in the array that keeps it */
} Key;

typedef struct {
    size_t count;
    size_t cursor;  /* for whoever walks them; 0 at first */
    bool ambiguous; /* several are built-in functions or files, which have no order */
    Key keys[];
} Keys;

Key key_at(lua_State *lua, int index);
int key_compare(const Key *a, const Key *b);

/* Pushes a userdata with the keys that the table has now. It calls no metamethod. */
Keys *keys_push_sorted(lua_State *lua, int table);

/* Pushes one key of the userdata at `index`. */
void keys_push_key(lua_State *lua, int index, size_t position);

/* The same in every process: when a table, function, coroutine or object was made; else 0. */
uint64_t key_serial(lua_State *lua, int index);
