#include "sim/topology/formats/unpack.h"

#include "sim/topology/formats/formats.h"

#define ZLIB_CONST
#include <string.h>
#include <zlib.h>

typedef struct {
    const char *name;
    size_t offset;
    const char *octets;
    size_t size;
} Signature;

#define OCTETS(text) text, sizeof text - 1

static const Signature gzip = {"compressed with gzip twice", 0, OCTETS("\x1F\x8B")};

static const Signature refused[] = {
    {"compressed with bzip2", 4, OCTETS("1AY&SY")},
    {"compressed with xz", 0,
     OCTETS("\xFD"
            "7zXZ")},
    {"compressed with lzma", 0, OCTETS("\x5D\0\0")},
    {"compressed with zstd", 0, OCTETS("\x28\xB5\x2F\xFD")},
    {"compressed with lz4", 0, OCTETS("\x04\x22\x4D\x18")},
    {"compressed with lzip", 0, OCTETS("LZIP\1")},
    {"compressed with compress", 0, OCTETS("\x1F\x9D")},
    {"an OpenDocument spreadsheet", 30, OCTETS("mimetypeapplication/vnd.oasis")},
    {"an Excel workbook", 30, OCTETS("[Content_Types].xml")},
    {"a zip archive or an Excel workbook", 0, OCTETS("PK\3\4")},
    {"an Excel workbook", 0, OCTETS("\xD0\xCF\x11\xE0")},
    {"a 7z archive", 0, OCTETS("7z\xBC\xAF")},
    {"a RAR archive", 0, OCTETS("Rar!\x1A")},
    {"a tar archive", 257, OCTETS("ustar\0")},
    {"a tar archive", 257, OCTETS("ustar  \0")},
    {"a Python pickle", 0, OCTETS("\x80\4\x95")},
    {"a Python pickle", 0, OCTETS("\x80\5\x95")},
    {"a Parquet table", 0, OCTETS("PAR1\x15")},
    {"an SQLite database or a GeoPackage", 0, OCTETS("SQLite format 3\0")},
    {"a shapefile", 0, OCTETS("\0\0\x27\x0A")},
    {"a MATLAB file", 0, OCTETS("MATLAB 5.0 MAT")},
    {"a PDF document", 0, OCTETS("%PDF-")},
    {"a PNG picture", 0, OCTETS("\x89PNG")},
    {"a JPEG picture", 0, OCTETS("\xFF\xD8\xFF")},
};

static bool has_signature(const Signature *signature, const char *octets, size_t size)
{
    return size >= signature->offset + signature->size &&
           memcmp(octets + signature->offset, signature->octets, signature->size) == 0;
}

static const char *refused_format(GBytes *bytes)
{
    size_t size;
    const char *octets = g_bytes_get_data(bytes, &size);

    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++) {
        if (has_signature(&refused[i], octets, size))
            return refused[i].name;
    }
    return has_signature(&gzip, octets, size) ? gzip.name : NULL;
}

/* RFC 1952 §2.2: a file is a series of members. */
static bool inflate_all(const char *name, z_stream *stream, GString *plain, GError **error)
{
    for (;;) {
        uint8_t block[16384];

        stream->next_out = block;
        stream->avail_out = sizeof block;

        const int result = inflate(stream, Z_NO_FLUSH);
        const size_t made = sizeof block - stream->avail_out;

        if (result != Z_OK && result != Z_STREAM_END)
            return fail_input(error, "%s: the gzip data are damaged or cut off", name);
        if (plain->len + made > GRAPH_FILE_LIMIT)
            return fail_limit(error, "%s: unpacked, it is past the limit of %d MiB", name,
                              GRAPH_FILE_LIMIT >> 20);
        g_string_append_len(plain, (const char *)block, (gssize)made);
        if (result == Z_STREAM_END &&
            (stream->avail_in == 0 || *stream->next_in == 0)) /* tapes pad it */
            return true;
        if (result == Z_STREAM_END)
            inflateReset(stream);
    }
}

static GBytes *gunzip(const char *name, const uint8_t *octets, size_t size, GError **error)
{
    enum { AS_GZIP = 16 };
    g_autoptr(GString) plain = g_string_new(NULL);
    z_stream stream = {.next_in = octets, .avail_in = (uInt)MIN(size, UINT_MAX)};

    inflateInit2(&stream, MAX_WBITS + AS_GZIP);

    const bool is_whole = inflate_all(name, &stream, plain, error);

    inflateEnd(&stream);
    return is_whole ? g_string_free_to_bytes(g_steal_pointer(&plain)) : NULL;
}

GBytes *unpack(const char *name, const void *octets, size_t size, GError **error)
{
    g_autoptr(GBytes) plain = has_signature(&gzip, octets, size) ? gunzip(name, octets, size, error)
                                                                 : g_bytes_new_static(octets, size);
    const char *format = plain ? refused_format(plain) : NULL;

    if (!format)
        return g_steal_pointer(&plain);
    fail_input(error, "%s: the file is %s; " FORMATS_READ, name, format);
    return NULL;
}
