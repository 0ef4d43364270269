#include "sim/script/bindings/recordings.h"

#include "sim/core/text.h"
#include "sim/ip/recording.h"
#include "sim/script/sandbox/files.h"
#include "sim/script/subjects.h"

/* Any number of flows share one reading of a file. */
typedef struct {
    GHashTable *by_path;
} Recordings;

static void open_recordings(G_GNUC_UNUSED Script *script, void *state)
{
    ((Recordings *)state)->by_path =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)recording_free);
}

static void close_recordings(G_GNUC_UNUSED Script *script, void *state)
{
    g_clear_pointer(&((Recordings *)state)->by_path, g_hash_table_unref);
}

static Recording *read_recording(Source *source, const char *path, GError **error)
{
    GBytes *file = source_read(source, path, SOURCE_DATA_LIMIT, error);

    if (!file)
        return NULL;

    size_t size;
    const char *octets = g_bytes_get_data(file, &size);
    g_autofree char *text = text_decode(path, octets ? octets : "", size, error);

    return text ? recording_parse(path, text, error) : NULL;
}

bool recordings_load(Script *script, Value *flow_options, GError **error)
{
    const Value *written = value_get(flow_options, "trace");

    if (!written || written->kind != VALUE_TEXT || *written->text->str == '\0')
        return true; /* the option's type refuses what is no path */

    GHashTable *by_path = ((Recordings *)script_state(script, &recordings_subject))->by_path;
    g_autofree char *path = files_resolve(script, written->text->str);
    Recording *recording = g_hash_table_lookup(by_path, path);

    if (!recording) {
        recording = read_recording(script->source, path, error);
        if (!recording)
            return false;
        g_hash_table_insert(by_path, g_steal_pointer(&path), recording);
    }
    value_set(flow_options, "trace", value_object(RECORDING_CLASS, recording));
    return true;
}

const Subject recordings_subject = {
    .state_size = sizeof(Recordings), .open = open_recordings, .close = close_recordings};
