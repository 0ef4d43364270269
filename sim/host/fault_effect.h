/* What a fault does, in terms that a protocol can make promises about. */
#pragma once

typedef enum {
    EFFECT_CRASH,     /* a node loses its state and its calls */
    EFFECT_HANG,      /* a host falls silent, and keeps both */
    EFFECT_CUT,       /* links carry nothing */
    EFFECT_CELLS,     /* links lose or damage some cells */
    EFFECT_DROP,      /* control messages are lost */
    EFFECT_DELAY,     /* they come late */
    EFFECT_DUPLICATE, /* they come twice */
    EFFECT_CORRUPT,   /* they say something else */
    EFFECT_REJECT,    /* calls are refused */
} FaultEffect;
