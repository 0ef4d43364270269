/* All of atmcast's command line, with the bus beside the built-in protocols. */
#include "bus.h"

#include "models/earth/earth.h"
#include "models/hms/hms.h"
#include "models/mars/mars.h"
#include "models/mcs/mcs.h"
#include "models/mrouter/mrouter.h"
#include "models/rsvp/rsvp.h"
#include "models/scsp/scsp.h"

static const Protocol *const protocols[] = {
    &mars_protocol,  &mcs_protocol,  &scsp_protocol, &hms_protocol, &mrouter_protocol,
    &earth_protocol, &rsvp_protocol, &bus_protocol,  NULL,
};

int main(int argc, char **argv)
{
    return cli_main(argc, argv, protocols);
}
