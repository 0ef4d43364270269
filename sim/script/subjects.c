#include "sim/script/subjects.h"

const Subject *const script_subjects[] = {
    &library_subject, /* first: the others replace parts of it */
    &order_subject,           &strings_subject,      &maths_subject,
    &files_subject,           &params_subject,       &time_subject,
    &network_subject,         &topology_subject,     &hosts_subject,
    &reservations_subject,    &lans_subject,         &agents_subject,
    &lua_vc_subject,          &lua_protocol_subject, &architectures_subject,
    &random_subject,          &faults_subject,       &results_subject,
    &losses_subject,          &vcs_subject,          &mobility_subject,
    &recent_subject,          &record_subject,       &expect_subject,
    &expect_messages_subject, &background_subject,   &invariants_subject,
    &chaos_subject, /* after the last that lets time pass at the end */
    &workloads_subject,       &recordings_subject,   NULL,
};
