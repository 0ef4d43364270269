/* All that a scenario can call. A new subject is a file of its own, and a line here and there. */
#pragma once

#include "sim/script/engine/binding.h"

/* sandbox/: Lua's own library, made safe and repeatable. */
extern const Subject library_subject, order_subject, strings_subject, maths_subject, files_subject;

/* bindings/: the module "atmcast". */
extern const Subject params_subject, time_subject, network_subject, topology_subject, hosts_subject,
    reservations_subject, lans_subject, agents_subject, lua_vc_subject, lua_protocol_subject,
    architectures_subject, random_subject, faults_subject, background_subject, results_subject,
    losses_subject, vcs_subject, mobility_subject, workloads_subject, recordings_subject;

/* checks/: what makes a scenario a test. */
extern const Subject recent_subject, record_subject, expect_subject, expect_messages_subject,
    invariants_subject, watch_subject;

/* What a layer above supplies: sim/explore. */
extern const Subject chaos_subject, sometimes_subject;

extern const Subject *const script_subjects[]; /* ends with NULL */
