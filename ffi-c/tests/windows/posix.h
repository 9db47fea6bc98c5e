/* The calls of POSIX that the conformance runner uses and MinGW lacks. It is included before each file. */

#define WIN32_LEAN_AND_MEAN
#define NOGDI
#define NOUSER

#include <direct.h>
#include <io.h>
#include <stdio.h>
#include <string.h>
#include <windows.h>

#define mkdir(path, mode) _mkdir(path)
#define remove(path) (DeleteFileA(path) || RemoveDirectoryA(path) ? 0 : -1)
#define rename(from, to) (MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING) ? 0 : -1)
#define link(from, to) (CreateHardLinkA(to, from, NULL) ? 0 : -1)

static inline char *mkdtemp(char *name)
{
    return _mktemp(name) != NULL && _mkdir(name) == 0 ? name : NULL;
}

static inline void *memmem(const void *bytes, size_t size, const void *wanted, size_t wanted_size)
{
    for (size_t start = 0; start + wanted_size <= size; start++)
        if (memcmp((const char *)bytes + start, wanted, wanted_size) == 0)
            return (char *)bytes + start;
    return NULL;
}
