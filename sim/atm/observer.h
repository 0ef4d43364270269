/* What the ATM layer reports. Each callback is optional, and none may change the network. */
#pragma once

#include "sim/atm/circuit.h"
#include "sim/atm/frame.h"
#include "sim/core/observers.h"

struct Link;
struct Node;

/* VPI << 16 | VCI. A VC has the same one in both directions of a link. */
typedef uint32_t Label;

typedef enum { LIFE_REQUESTED, LIFE_CONNECTED, LIFE_RELEASED } LifeEvent;
typedef enum { CELL_CARRIED, CELL_DISCARDED, CELL_LOST, CELL_DAMAGED } CellFate;

typedef struct {
    const struct Link *link;
    const struct Node *from;
    Label label;
    const Frame *frame;
    uint32_t index; /* within the frame */
    bool last;
    SimTime queued, arrives; /* TIME_NEVER if it does not */
    CellFate fate;
} CellReport;

typedef enum {
    LOSS_QUEUE,    /* a full queue, PPD or EPD */
    LOSS_POLICED,  /* the cells broke their VC's contract */
    LOSS_DOWN,     /* the link, or a node at its end, was down */
    LOSS_IMPAIRED, /* an impairment lost or damaged a cell */
    LOSS_HUNG,     /* the host took the frame while it hung */
    LOSS_DROPPED,  /* an injected fault took a control message */
} LossKind;

typedef struct {
    const Frame *frame;
    LossKind kind;
    const struct Node *host; /* that will not get it */
    const struct Link *link; /* where it was lost, on the way from `from`; NULL at the host */
    const struct Node *from;
    bool is_aftermath; /* the frame before it lost its end there, and AAL5 took the two for one */
} FrameLoss;

typedef struct {
    void *context;

    /* A circuit's leaves are all released before it is. */
    void (*circuit_changed)(void *context, const Circuit *circuit, LifeEvent event);
    void (*leaf_changed)(void *context, const Leaf *leaf, LifeEvent event);

    /* The circuit took (+1) or gave back (-1) a label on the link. */
    void (*circuit_on_link)(void *context, const Circuit *circuit, const struct Link *link,
                            int change);

    /* The circuit opened (+1) or closed (-1) at a host's interface, as root or as leaf. */
    void (*circuit_at_host)(void *context, const Circuit *circuit, const struct Node *host,
                            int change);

    /* The circuit reserved (> 0) or gave back (< 0) so many cells a second, away from `from`. */
    void (*bandwidth_reserved)(void *context, const Circuit *circuit, const struct Link *link,
                               const struct Node *from, int64_t change);

    /*
     * A Q.2931 message on one link. `message` has protocol, type, sender and the real octets, which
     * end with the SSCOP trailer; signalling/wire.h reads both. One that a failed link loses never
     * arrives.
     */
    void (*signalling_sent)(void *context, const struct Link *link, const Frame *message,
                            uint64_t circuit_number);
    void (*signalling_arrived)(void *context, const struct Link *link, const Frame *message,
                               uint64_t circuit_number);

    /* A host sent a frame. Set `frame->watcher` to hear when its last copy is gone. */
    void (*frame_sent)(void *context, const Circuit *circuit, Frame *frame);
    void (*frame_gone)(void *context, const Frame *frame);

    /* A frame was handed to a host's agent. */
    void (*frame_delivered)(void *context, const Circuit *circuit, const struct Node *host,
                            const Frame *frame);

    /* Cells reached a host that failed AAL5's length or CRC check. */
    void (*frame_damaged)(void *context, const struct Node *host, Label label);

    /* Each cell at each port, out of time order. It slows the run; set it before making links. */
    void (*cell)(void *context, const CellReport *report);

    /* Once for each host that a frame was bound for and will not reach. Not for signalling. */
    void (*frame_lost)(void *context, const FrameLoss *loss);

    /* The network refused or dropped the leaf, which `leaf_changed` reports next. */
    void (*leaf_failed)(void *context, const Leaf *leaf, Cause cause);

    /* Each PDU that a node sends or receives on a link with SSCOP, repeated ones too. */
    void (*sscop_pdu)(void *context, const struct Node *node, const Frame *pdu, bool is_sent);

    /* A link was made, cut, mended or removed, or a node at its end crashed or restarted. */
    void (*link_changed)(void *context, const struct Link *link);

    /* After `frame_delivered`, for a control message. Data then need not pay for the call. */
    void (*message_delivered)(void *context, const Circuit *circuit, const struct Node *host,
                              const Frame *frame);
} AtmObserver;
