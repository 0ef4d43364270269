/*
 * §4.1, §4.2, §5.3: what changes in a subtree is passed up. Each report is the difference between
 * what is and what the parent has been told, so that changes gather and none can be missed.
 */
#include "models/hms/uplink.h"

HmsDirectory *hms_report_collect(const HmsUplink *uplink)
{
    HmsDirectory *directory = hms_directory_new();

    uplink->options.handler->collect(uplink->options.context, directory);
    return directory;
}

void hms_report_soon(HmsUplink *uplink)
{
    if (uplink->path && !agent_timer_is_running(&uplink->gather))
        agent_timer_start(&uplink->gather, uplink->options.gather_time);
}

static void answered(void *context, const HmsMessage *response)
{
    HmsUplink *uplink = context;

    if (response && response->status == HMS_OK)
        hms_report_now(uplink);
    else
        hms_uplink_reset(uplink);
}

static void send_report(HmsUplink *uplink, HmsType type, GArray *records, bool removal)
{
    HmsMessage message = {
        .type = type,
        .unit = uplink->options.self,
        .term = uplink->options.term,
        .records = records,
    };

    for (guint i = 0; i < records->len; i++) {
        const HmsRecord *record = &g_array_index(records, HmsRecord, i);

        if (removal)
            g_tree_remove(uplink->reported, record);
        else
            hms_directory_put(uplink->reported, record);
    }
    hms_request(uplink->path, &message,
                &(HmsRequestOptions){answered, uplink, .slot = &uplink->report});
}

/* Records sort by their kind, and a message is named after the first that it holds. */
static HmsRecordKind first_kind(const GArray *records)
{
    return g_array_index(records, HmsRecord, 0).kind;
}

void hms_report_now(void *context)
{
    static const HmsType adding[] = {[HMS_RECORD_SERVER] = HMS_SERVER_REGISTER,
                                     [HMS_RECORD_GROUP] = HMS_GROUP_REGISTER,
                                     [HMS_RECORD_MEMBERS] = HMS_MEMBER_REGISTER,
                                     [HMS_RECORD_DECLINED] = HMS_GROUP_REGISTER};
    static const HmsType removing[] = {[HMS_RECORD_SERVER] = HMS_SERVER_DEREGISTER,
                                       [HMS_RECORD_GROUP] = HMS_GROUP_DEREGISTER,
                                       [HMS_RECORD_MEMBERS] = HMS_MEMBER_DEREGISTER,
                                       [HMS_RECORD_DECLINED] = HMS_GROUP_DEREGISTER};
    HmsUplink *uplink = context;

    if (!uplink->path || uplink->report)
        return;

    g_autoptr(GTree) present = hms_report_collect(uplink);
    g_autoptr(GArray) changed = hms_directory_changed(present, uplink->reported);
    g_autoptr(GArray) added = hms_directory_missing(present, uplink->reported);
    g_autoptr(GArray) removed = hms_directory_missing(uplink->reported, present);

    if (changed->len > 0)
        send_report(uplink, HMS_SERVER_ADDR_CHANGE, changed, false);
    else if (added->len > 0 && (removed->len == 0 || first_kind(added) <= first_kind(removed)))
        send_report(uplink, adding[first_kind(added)], added, false);
    else if (removed->len > 0)
        send_report(uplink, removing[first_kind(removed)], removed, true);
}
