/* Usage: api [terminal]. With that word it runs the tests that need servers, and no others. */

#include "check.h"

static void *owned[1000];
static size_t owned_count;
static const char *running;

void check(int holds, const char *what, const char *file, int line)
{
    if (holds)
        return;
    fprintf(stderr, "%s:%d: %s fails at %s\nThe last error was %s: %s\n", file, line, running, what,
            tillseal_error_code(), tillseal_error_message());
    exit(1);
}

int equal(const char *text, const char *expected)
{
    return text != NULL && strcmp(text, expected) == 0;
}

void own(void *result)
{
    CHECK(result != NULL && owned_count < sizeof owned / sizeof *owned);
    owned[owned_count++] = result;
}

static int run(const test *tests)
{
    int count = 0;
    for (; tests->name != NULL; tests++, count++) {
        running = tests->name;
        tests->run();
        /* The oldest first, so that each handle goes before those that were made from it. */
        for (size_t i = 0; i < owned_count; i++)
            tillseal_free(owned[i]);
        owned_count = 0;
    }
    return count;
}

int main(int argc, char **argv)
{
    int count = 0;

    if (argc == 1) {
        count += run(boundary_tests);
        count += run(misuse_tests);
        count += run(verify_tests);
        count += run(register_tests);
        count += run(insika_tests);
        count += run(secret_tests);
    }
#ifndef WITHOUT_HOST
    count += argc == 1 ? run(journal_tests) + run(reading_tests)
                       : run(sicct_tests) + run(ctapi_tests) + run(finanzonline_tests);
#endif
    printf("%d tests passed\n", count);
    return count == 0;
}
