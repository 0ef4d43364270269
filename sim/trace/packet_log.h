/* The table `packets`: a row for each packet at each receiver where it was due. */
#pragma once

#include "sim/trace/delivery.h"

#include <stdio.h>

typedef struct PacketLog PacketLog;

PacketLog *packet_log_new(Delivery *delivery, FILE *spool);

/* Writes those that have not come, and frees it. */
void packet_log_finish(PacketLog *log);
