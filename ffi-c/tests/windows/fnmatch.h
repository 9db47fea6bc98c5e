/* As much of fnmatch(3) as the conformance runner needs: stars and question marks. */

static inline int fnmatch(const char *pattern, const char *text, int flags)
{
    if (*pattern == '*')
        return fnmatch(pattern + 1, text, flags) && (*text == '\0' || fnmatch(pattern, text + 1, flags));
    if (*pattern == '\0' || *text == '\0')
        return *pattern != *text;
    return (*pattern != '?' && *pattern != *text) || fnmatch(pattern + 1, text + 1, flags);
}
