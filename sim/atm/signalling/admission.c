#include "sim/atm/signalling/admission.h"

#include "sim/atm/cells.h"
#include "sim/atm/uni.h"

enum { VCIS_IN_PATH = (1 << 16) - LABEL_FIRST_USER_VCI };

static uint32_t most_labels(const Link *link)
{
    uint32_t most = Q2931_MAX_CALL_REFERENCE;

    for (int side = 0; side < 2; side++) {
        if (link->ends[side]->config.max_vcs > 0)
            most = MIN(most, link->ends[side]->config.max_vcs);
    }
    return most;
}

uint64_t admission_capacity(const Link *link)
{
    return (uint64_t)(link->config.rate_bps * link->config.reservable / CELL_BITS);
}

uint32_t claim_rate(const LinkClaim *claim, int side)
{
    const bool carries = side == claim->side || !claim->terms.multipoint;

    return carries ? traffic_reserved_rate(&claim->terms.traffic) : 0;
}

static bool has_bandwidth(const Link *link, const Node *from, const CallTerms *terms)
{
    const LinkClaim claim = {.terms = *terms, .side = link_side(link, from)};

    for (int side = 0; side < 2; side++) {
        if (link->control->reserved[side] + claim_rate(&claim, side) > admission_capacity(link))
            return false;
    }
    return terms->traffic.pcr <= traffic_cell_rate(link->config.rate_bps);
}

static Cause judge(const Link *link, const Node *from, const CallTerms *terms)
{
    if (link->control->labels.used >= most_labels(link))
        return CAUSE_NO_VPCI_VCI;
    if (terms->traffic.service == SERVICE_UBR)
        return CAUSE_NONE;
    if (link->config.reservable <= 0)
        return CAUSE_QOS_UNAVAILABLE;
    if (!has_bandwidth(link, from, terms))
        return cause_on_link(link, CAUSE_CELL_RATE_UNAVAILABLE_31);
    return CAUSE_NONE;
}

Cause admission_judge(const LinkClaim *claim)
{
    const Link *link = claim->link;
    const Cause cause = judge(link, link->ends[claim->side], &claim->terms);
    Circuit *circuit = (Circuit *)claim->circuit;

    if (cause == CAUSE_NONE)
        return cause;
    circuit->refused_by = link;
    circuit->refusal = cause;
    return cause;
}

static void account(const LinkClaim *claim, int change)
{
    Link *link = claim->link;

    ((Circuit *)claim->circuit)->links += (uint32_t)change;
    NETWORK_NOTIFY(link_network(link), circuit_on_link, claim->circuit, link, change);
    for (int side = 0; side < 2; side++) {
        const int64_t rate = (int64_t)change * claim_rate(claim, side);

        if (rate == 0)
            continue;
        link->control->reserved[side] += (uint64_t)rate;
        NETWORK_NOTIFY(link_network(link), bandwidth_reserved, claim->circuit, link,
                       link->ends[side], rate);
    }
}

void admission_take(LinkClaim *claim)
{
    const uint32_t number = pool_take(&claim->link->control->labels);

    if (claim->call_reference == Q2931_GLOBAL_CALL_REFERENCE)
        claim->call_reference = number + 1;
    claim->label = (number / VCIS_IN_PATH) << 16 | (LABEL_FIRST_USER_VCI + number % VCIS_IN_PATH);
    circuit_ref(claim->circuit);
    account(claim, +1);
    for (int side = 0; side < 2; side++) {
        if (claim_rate(claim, side) > 0)
            cells_set_contract(claim->link->ports[side], claim->label, &claim->terms.traffic);
    }
}

void admission_end_contract(const LinkClaim *claim, const Node *sender)
{
    const int side = link_side(claim->link, sender);

    if (claim_rate(claim, side) > 0)
        cells_set_contract(claim->link->ports[side], claim->label, NULL);
}

void admission_give_back(const LinkClaim *claim)
{
    const uint32_t vpi = claim->label >> 16, vci = claim->label & UINT16_MAX;

    pool_give_back(&claim->link->control->labels, vpi * VCIS_IN_PATH + vci - LABEL_FIRST_USER_VCI);
    account(claim, -1);
    circuit_unref(claim->circuit);
}
