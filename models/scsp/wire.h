/* RFC 2334 Appendix B: octets to structs and back, no state. IDs and keys have four octets. */
#pragma once

#include "sim/core/octets.h"

typedef enum { SCSP_CA = 1, SCSP_CSU_REQUEST, SCSP_CSU_REPLY, SCSP_CSUS, SCSP_HELLO } ScspType;

/* B.2.1. */
enum { SCSP_CA_MASTER = 1 << 15, SCSP_CA_INITIAL = 1 << 14, SCSP_CA_MORE = 1 << 13 };

enum { SCSP_SUMMARY_LENGTH = 20 };

#define SCSP_EVERYONE UINT32_MAX /* as the Receiver ID of a CSU (§2.3) */

/* B.2.0.2. */
#define SCSP_FIRST_SEQUENCE (INT32_MIN + 1)
#define SCSP_PURGE_SEQUENCE INT32_MAX

/* A CSA record, or without its body a CSAS record. */
typedef struct {
    uint32_t origin, key;
    int32_t sequence;
    uint16_t hops;
    bool is_null;
    Octets body;
} ScspRecord;

/* Fields that its type lacks are zero, and its Octets are borrowed. */
typedef struct {
    ScspType type;
    uint16_t protocol_id, group, flags;
    uint32_t sender, receiver;
    bool has_receiver; /* only a Hello may lack one */
    uint32_t ca_sequence;
    uint16_t hello_interval_s, dead_factor;

    uint16_t count;
    Octets records; /* in a Hello, the Additional Receiver IDs */

    Octets authentication; /* the value of that extension, as read; empty if there is none */
} ScspMessage;

/* B.3.1.3: one manual key, for HMAC-MD5-128. */
typedef struct {
    uint32_t spi;
    char *secret; /* NULL: messages are not authenticated */
} ScspKey;

/* The type of a frame that may be malformed; 0 if it has none that is known. */
ScspType scsp_frame_type(Octets frame);

/* §2.1: whether a frame, which may be malformed, is plainly another protocol's or server group's.
 */
bool scsp_frame_is_for_others(Octets frame, uint16_t protocol_id, uint16_t group);

/* Frames begin with LLC/SNAP. False if it is malformed. */
bool scsp_message_read(Octets frame, ScspMessage *message);
GByteArray *scsp_message_write(const ScspMessage *message, const ScspKey *key);

/* For a frame that was read into that message. */
bool scsp_is_authentic(Octets frame, const ScspMessage *message, const ScspKey *key);

/* The octets of a message of this type that are not records, without LLC/SNAP. */
size_t scsp_overhead(ScspType type, const ScspKey *key);

/* Takes the next from the `records` of a message that was read; false at their end. */
bool scsp_record_next(Reader *records, ScspRecord *record);
void scsp_record_write(GByteArray *records, const ScspRecord *record);

bool scsp_hello_lists(const ScspMessage *hello, uint32_t id);
