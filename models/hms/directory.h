/* An ordered set of records: what a subtree holds of servers, groups and members (§4.1, §4.2). */
#pragma once

#include "models/hms/wire.h"

typedef GTree HmsDirectory;

HmsRecord hms_server_record(HmsUnit unit);
HmsRecord hms_group_record(const HmsGroup *group);
HmsRecord hms_declined_record(const HmsGroup *group);
HmsRecord hms_members_record(const IpAddress *first, const IpAddress *last);

/* Look into it and free it as the GTree that it is. A server's key is its unit. */
HmsDirectory *hms_directory_new(void);

/* Adds a copy, or overwrites the record that has this key. */
HmsRecord *hms_directory_put(HmsDirectory *directory, const HmsRecord *record);

/* The narrowest group with this identifier, or NULL. */
const HmsGroup *hms_directory_find_id(HmsDirectory *directory, const IpAddress *id);
bool hms_directory_declines(HmsDirectory *directory, const HmsGroup *group);
bool hms_directory_has_members(HmsDirectory *directory, const IpAddress *id);

/* Of HmsRecord, in order, and no more than one message takes. */
GArray *hms_directory_list(HmsDirectory *directory);
GArray *hms_directory_missing(HmsDirectory *directory, HmsDirectory *from);
GArray *hms_directory_changed(HmsDirectory *directory, HmsDirectory *since);

/* Sets `servers`, `groups` and `members` in a table, or appends to them. */
void hms_record_describe(const HmsRecord *record, Value *table);
