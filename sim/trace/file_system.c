#include "sim/trace/file_system.h"

#include <glib.h>
#include <stdint.h>

#ifdef __linux__
#include <sys/vfs.h>

/* The types of statfs(2), and those of cluster file systems that are built outside the kernel. */
static const uint32_t shared_types[] = {
    0x00006969, /* NFS */
    0x0000517B, /* SMB */
    0xFF534D42, /* CIFS */
    0xFE534D42, /* SMB2 */
    0x5346414F, /* AFS */
    0x6B414653, /* kAFS */
    0x00C36400, /* Ceph */
    0x01021997, /* 9P */
    0x01161970, /* GFS2 */
    0x7461636F, /* OCFS2 */
    0x65735546, /* FUSE, as under sshfs and GlusterFS */
    0x0BD00BD0, /* Lustre */
    0x47504653, /* GPFS */
    0x19830326, /* BeeGFS */
    0xAAD7AAEA, /* PanFS */
};

bool file_system_is_shared(const char *path)
{
    struct statfs found;

    if (statfs(path, &found) != 0)
        return true;
    for (size_t i = 0; i < G_N_ELEMENTS(shared_types); i++) {
        if ((uint32_t)found.f_type == shared_types[i])
            return true;
    }
    return false;
}
#else
bool file_system_is_shared(G_GNUC_UNUSED const char *path)
{
    return true;
}
#endif
