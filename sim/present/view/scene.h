/* Films what messages move through: links, their load and VCs, and who is missing packets. */
#pragma once

#include "sim/present/view/reel.h"
#include "sim/script/run.h"

typedef enum { LINK_UP, LINK_CUT, LINK_REMOVED } LinkState;

typedef struct Scene Scene;

Scene *scene_watch(Run *run, Film *film);

/*
 * Frees it. `extras` gets `lans` (tables of name and nodes), `struck` (of node and links, for each
 * fault) and `load_ns`, the interval over which load is measured.
 */
void scene_finish(Scene *scene, Value *extras);
