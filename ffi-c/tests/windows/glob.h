/* As much of glob(3) as the conformance runner needs: a star in the last part of a path. */

#include <io.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t gl_pathc;
    char gl_pathv[64][1024];
} glob_t;

static inline int glob(const char *pattern, int flags, void *on_error, glob_t *found)
{
    struct _finddata_t entry;
    intptr_t search = _findfirst(pattern, &entry);
    int folder_length = (int)(strrchr(pattern, '/') - pattern);

    found->gl_pathc = 0;
    for (int more = search != -1; more; more = _findnext(search, &entry) == 0) {
        if (found->gl_pathc == sizeof found->gl_pathv / sizeof *found->gl_pathv)
            abort();
        if (entry.name[0] != '.'
            && snprintf(found->gl_pathv[found->gl_pathc++], sizeof *found->gl_pathv, "%.*s/%s", folder_length, pattern,
                        entry.name) >= (int)sizeof *found->gl_pathv)
            abort();
    }
    return _findclose(search);
}

static inline void globfree(glob_t *found) {}
