/* What a VC asks of the network in one direction (UNI 3.1 §3.6). All zero is best effort. */
#pragma once

#include "sim/core/options.h"

typedef enum { SERVICE_UBR, SERVICE_CBR, SERVICE_VBR } Service;
typedef enum { POLICING_DISCARD, POLICING_TAG } Policing;

typedef struct {
    Service service;
    uint32_t pcr, scr; /* cells a second: the peak, and for VBR the sustainable rate */
    uint32_t mbs;      /* VBR: the most cells in a row at the peak rate */
    Policing policing; /* what the first switch does to cells beyond these */
    bool unshaped;     /* the source sends at its link's rate; this is not signalled */
} Traffic;

/* What admission control sets aside on each link, in cells a second. */
static inline uint32_t traffic_reserved_rate(const Traffic *traffic)
{
    if (traffic->service == SERVICE_UBR)
        return 0;
    return traffic->service == SERVICE_CBR ? traffic->pcr : traffic->scr;
}

/* The cell rate that carries `rate_bps` of whole cells, rounded up and cut to 24 bits. */
uint32_t traffic_cell_rate(double rate_bps);

/* A Traffic, written { service = "vbr", pcr = 20000, scr = 5000, mbs = 100 }. */
extern const OptionType option_type_traffic;
#define OPTION_TRAFFIC (&option_type_traffic)
extern const Option traffic_options[];
