/* All of atmcast's command line, with the bus beside routers and three other protocols. */
#include "bus.h"

#include "models/hms/hms.h"
#include "models/mars/mars.h"
#include "models/mcs/mcs.h"
#include "models/mrouter/mrouter.h"

static const Protocol *const protocols[] = {
    &mars_protocol, &mcs_protocol, &hms_protocol, &mrouter_protocol, &bus_protocol, NULL,
};

int main(int argc, char **argv)
{
    return cli_main(argc, argv, protocols);
}
