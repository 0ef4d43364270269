/* An intrusive circular list: joining and leaving cost no allocation. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct List {
    struct List *next, *previous;
} List;

#define CONTAINER_OF(pointer, type, member) \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* The body may remove `item`, but no other. */
#define LIST_FOR_EACH(item, list) \
    for (List * (item) = (list)->next, *item##_next = (item)->next; (item) != (list); \
         (item) = item##_next, item##_next = (item)->next)

static inline void list_init(List *list)
{
    list->next = list->previous = list;
}

static inline bool list_is_empty(const List *list)
{
    return list->next == list;
}

static inline void list_append(List *list, List *item)
{
    item->next = list;
    item->previous = list->previous;
    list->previous->next = item;
    list->previous = item;
}

/* Removing an item twice does no harm. */
static inline void list_remove(List *item)
{
    item->previous->next = item->next;
    item->next->previous = item->previous;
    list_init(item);
}

/* Moves all of `items` to the end of `list`. */
static inline void list_append_all(List *list, List *items)
{
    if (list_is_empty(items))
        return;
    items->next->previous = list->previous;
    list->previous->next = items->next;
    items->previous->next = list;
    list->previous = items->previous;
    list_init(items);
}
