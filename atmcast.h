/*
 * All that a protocol in C needs. docs/new-protocol.md leads through an example, and each header
 * below documents its part.
 *
 * A protocol is one descriptor, `Protocol`. It lists a `Model` for each of its roles. An instance
 * of a model on a host is an `Agent`: the simulator calls the model's callbacks, and the agent
 * answers with calls of its own. It sees only what a real endpoint sees.
 */
#pragma once

/* clang-format off */

/* Describing a protocol. */
#include "sim/host/protocol.h"  /* Protocol, Model, Decoder, Note, Command, Architecture */
#include "sim/core/options.h"   /* tables of options, which are checked for you */
#include "sim/core/value.h"     /* what passes to and from scenarios */
#include "sim/core/error.h"     /* fail_input and its kin */

/* What an agent may call. */
#include "sim/host/agent.h"     /* timers, VCs, frames, its random stream, its counters */
#include "sim/host/registry.h"  /* finding servers through the switch */
#include "sim/ip/interface.h"   /* an IP interface hands up packets and lists of groups */
#include "sim/ip/ip_tap.h"      /* a router sees and uses its host's interfaces */
#include "sim/ip/reservation.h" /* what its host's applications want reserved */

/* Reading and writing messages. */
#include "sim/core/octets.h"    /* a reader that checks bounds, and writers */
#include "sim/ip/ip.h"          /* IP addresses and headers */
#include "sim/ip/llc.h"         /* LLC/SNAP encapsulation */
#include "sim/ip/ranges.h"      /* blocks of group addresses */

/* Parts that protocols share. */
#include "sim/kit/forwarder.h"    /* a server's finite forwarding rate */
#include "sim/kit/leaf_set.h"     /* a multipoint VC that follows a set of leaves */
#include "sim/kit/packet_queue.h" /* packets that wait for a VC */
#include "sim/kit/retry.h"        /* a request that is sent until it is answered */
#include "sim/kit/state.h"        /* what a replay shows of an agent */

/* Not for agents, since these see the whole network. */
#include "sim/host/deploy.h"    /* a recipe for sim.deploy */
#include "sim/host/invariant.h" /* checks of the agents' state */
#include "sim/ip/lan.h"         /* attaching hosts to LANs, in a recipe */

/* A program with all of atmcast's commands. The built-in descriptors are in models/NAME/NAME.h. */
#include "sim/cli/cli.h"

/* clang-format on */
