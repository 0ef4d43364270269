/* Walking a GTree in the order of its keys. A NULL tree is empty. */
#pragma once

#include <glib.h>

static inline GTreeNode *tree_first(GTree *tree)
{
    return tree ? g_tree_node_first(tree) : NULL;
}

/* The body must not change the tree. */
#define FOR_EACH_VALUE(Type, item, tree) \
    for (Type * item, *item##_node = (void *)tree_first(tree); \
         item##_node && ((item) = g_tree_node_value((void *)item##_node)); \
         item##_node = (void *)g_tree_node_next((void *)item##_node))

/* For a walk that does change it. */
static inline GPtrArray *tree_values(GTree *tree)
{
    GPtrArray *values = g_ptr_array_new();

    for (GTreeNode *node = tree_first(tree); node; node = g_tree_node_next(node))
        g_ptr_array_add(values, g_tree_node_value(node));
    return values;
}
