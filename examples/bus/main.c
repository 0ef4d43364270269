/* All of atmcast's command line, with the bus beside the protocols that it is compared with. */
#include "bus.h"

#include "models/hms/hms.h"
#include "models/mars/mars.h"
#include "models/mcs/mcs.h"
#include "sim/cli/cli.h"

static const Protocol *const protocols[] = {
    &mars_protocol, &mcs_protocol, &hms_protocol, &bus_protocol, NULL,
};

int main(int argc, char **argv)
{
    return cli_main(argc, argv, protocols);
}
