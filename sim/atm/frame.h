/* An AAL5 frame (ITU-T I.363.5). Every cell of it, on every branch, points into this one buffer. */
#pragma once

#include "sim/core/octets.h"
#include "sim/core/time.h"

enum {
    CELL_OCTETS = 53,
    CELL_PAYLOAD = 48,
    CELL_BITS = 8 * CELL_OCTETS,
    AAL5_TRAILER = 8,
    AAL5_MAX_SDU = 65535,
};

typedef struct Frame {
    uint32_t references;
    uint32_t length; /* of the SDU */
    uint32_t cells;
    bool excess;        /* its source has set CLP = 1 in all its cells */
    bool is_multipoint; /* the VC that it was sent on */
    bool sealed;        /* padding and trailer are written, which only damage and captures need */
    uint16_t head;      /* if it can be folded: the octets of the SDU that come before only zeros */

    /* Not on the wire: what observers and injected faults know the frame by. */
    uint32_t circuit; /* the number of its VC, if `stream` is set */
    uint64_t serial;  /* counts the frames that hosts send, from 1; 0 for signalling */
    SimTime sent;
    const struct Node *sender;
    const char *protocol, *type; /* of a control message ("BUS", "BUS_HELLO"); NULL for data */
    struct Network *watcher;     /* if set, its observers get `frame_gone` */
    uint32_t parked;             /* of `references`: held by receivers that wait for its end */
    uint32_t sequence;           /* of the application's packet in it, if `stream` is set */
    struct Stream *stream;       /* the metrics' */

    uint8_t *octets; /* NULL while it is folded, which it may be on its way; frame_sdu is safe */
    uint8_t store[]; /* all of `octets`, or the head of a frame that can be folded */
} Frame;

/* The SDU is `header` followed by `body`. */
Frame *frame_new(Octets header, Octets body);
void frame_destroy(Frame *frame);

/*
 * A flow's packets are zeros but for their heads, and an overloaded host queues thousands. Such a
 * frame is folded to its head once it is sent, and unfolded only if it arrives or is read.
 */
enum { SHORTEST_FOLDED = 256 }; /* body */
Frame *frame_new_foldable(Octets header, Octets body);
void frame_fold(Frame *frame); /* does nothing to other frames */
void frame_unfold(Frame *frame);

static inline void frame_open(Frame *frame)
{
    if (G_UNLIKELY(!frame->octets))
        frame_unfold(frame);
}

static inline Frame *frame_ref(Frame *frame)
{
    frame->references++;
    return frame;
}

static inline void frame_unref(Frame *frame)
{
    if (--frame->references == 0)
        frame_destroy(frame);
}

/* Cells of it may still arrive somewhere. */
static inline bool frame_is_travelling(const Frame *frame)
{
    return frame->references > frame->parked;
}

static inline Octets frame_sdu(const Frame *frame)
{
    frame_open((Frame *)frame);
    return (Octets){frame->octets, frame->length};
}

/* The AAL5 CRC-32, over all of a PDU but its last four octets. */
uint32_t aal5_crc(Octets octets);

/* With padding and trailer. */
Octets frame_pdu(Frame *frame);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Frame, frame_unref)
