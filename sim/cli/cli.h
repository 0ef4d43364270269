/* The command line. A program names its protocols, and hands over to this. */
#pragma once

#include "sim/host/protocol.h"

int cli_main(int argc, char **argv, Protocols protocols);
