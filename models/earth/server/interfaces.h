/* All that a reservation protocol sees of EARTH-S: QSSI, eRSRR and the control VCs (§4.1.1). */
#pragma once

#include "models/earth/wire.h"

typedef struct EarthServer EarthServer;

/* One receiver of one source. Clients go by their IPv4 addresses. */
typedef struct {
    IpAddress group, source, receiver;
} QosKey;

typedef enum {
    QOS_ESTABLISHED,
    QOS_PENDING,
    QOS_NO_CAPACITY,
    QOS_UNREACHABLE, /* calls have failed again and again, for another reason */
    QOS_UNSUPPORTED, /* the server or the sender is for best effort only */
    QOS_SET_BY_HAND, /* an operator's setting has precedence */
} QosOutcome;

/* No callback is made from inside a call to this interface. */
typedef struct {
    /* QSSI, EARTH_RESV_ACK. It may also end a level that had been established. */
    void (*acknowledge)(void *context, const QosKey *key, QosOutcome outcome);

    /* eRSRR: the host has joined these groups, or has registered afresh. */
    void (*joined)(void *context, const GroupRange *groups, const IpAddress *host);

    /* The dispatcher of §5: an IP packet has come on the host's control VC. */
    void (*packet)(void *context, const IpAddress *host, Octets packet);
} EarthConsumer;

void earth_server_attach(EarthServer *server, const EarthConsumer *consumer, void *context);
void earth_server_send_packet(EarthServer *server, const IpAddress *group, const IpAddress *host,
                              Octets packet);

/*
 * QSSI, EARTH_RESV. The level is the last of `levels`; those before it are its lower layers.
 * `ingress` is the router that brings the source into the MLIS, or none.
 */
QosOutcome earth_qssi_reserve(EarthServer *server, const QosKey *key, const IpAddress *ingress,
                              const QosLevel *levels, size_t count);
bool earth_qssi_is_on(const EarthServer *server);
void earth_qssi_release(EarthServer *server, const QosKey *key);
bool earth_qssi_is_established(const EarthServer *server, const QosKey *key); /* and not changing */

/* eRSRR, EARTH_query and EARTH_response: the receivers (IpAddress) that the sender may reach. */
GArray *earth_ersrr_query(const EarthServer *server, const IpAddress *group,
                          const IpAddress *source, const IpAddress *sender);
bool earth_ersrr_is_router(const EarthServer *server, const IpAddress *client);
bool earth_ersrr_has_router(const EarthServer *server, const IpAddress *group,
                            const IpAddress *member); /* of any server */
bool earth_ersrr_allows(const EarthServer *server, const IpAddress *sender);
