/* The one file that knows both the simulator and the protocols. A new protocol is a line here. */
#include "models/earth/earth.h"
#include "models/hms/hms.h"
#include "models/mars/mars.h"
#include "models/mcs/mcs.h"
#include "models/mrouter/mrouter.h"
#include "models/rsvp/rsvp.h"
#include "models/scsp/scsp.h"
#include "sim/cli/cli.h"

static const Protocol *const protocols[] = {
    &mars_protocol,    &mcs_protocol,   &scsp_protocol, &hms_protocol,
    &mrouter_protocol, &earth_protocol, &rsvp_protocol, NULL,
};

int main(int argc, char **argv)
{
    return cli_main(argc, argv, protocols);
}
