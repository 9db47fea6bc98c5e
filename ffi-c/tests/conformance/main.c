/* Usage: runner FOLDER. The variable TILLSEAL_VECTORS names another folder. */

#include <glob.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include "runner.h"

typedef struct owned {
    void *pointer;
    void (*release)(void *);
    struct owned *earlier;
} owned;

static owned *latest;
static size_t left_out;
static jmp_buf refusal;
static const char *case_id = "", *failure;

void fault(const char *what, const char *detail)
{
    fprintf(stderr, "%s: %s %s\n", case_id, what, detail);
    exit(1);
}

void fail(const char *why)
{
    failure = why;
}

void must(int status)
{
    if (status != TILLSEAL_OK)
        longjmp(refusal, 1);
}

static void *hold(void *pointer, void (*release)(void *))
{
    owned *next = malloc(sizeof *next);
    if (next == NULL || pointer == NULL)
        fault("got no", "value");
    *next = (owned){pointer, release, latest};
    latest = next;
    return pointer;
}

static void release_json(void *value)
{
    json_decref(value);
}

void own(void *result)
{
    hold(result, tillseal_free);
}

json_t *own_json(json_t *value)
{
    return hold(value, release_json);
}

void *zeroed(size_t count, size_t size)
{
    return hold(calloc(count + 1, size), free);
}

static const kind *find_kind(const char *name)
{
    const kind *tables[] = {rksv_kinds, document_kinds, insika_kinds, audit_kinds, tree_kinds, register_kinds,
                            journal_kinds};
    for (size_t i = 0; i < COUNT(tables); i++)
        for (const kind *known = tables[i]; known->name != NULL; known++)
            if (strcmp(known->name, name) == 0)
                return known;
    fault("unknown kind", name);
}

static json_t *outcome(json_t *vector)
{
    if (setjmp(refusal) != 0)
        return json_string(tillseal_error_code());
    return find_kind(text(vector, "kind"))->run(member(vector, "input"), json_object_get(vector, "expect"));
}

static void show(const char *label, json_t *value)
{
    fprintf(stderr, "  %-9s", label);
    json_dumpf(value, stderr, JSON_ENCODE_ANY | JSON_SORT_KEYS);
    fputc('\n', stderr);
}

static int passes(json_t *vector)
{
    json_t *expected = json_object_get(vector, "expect");
    if (expected == NULL)
        expected = member(vector, "error");
    failure = NULL;

    json_t *found = own_json(outcome(vector));
    end_script();
    int passed = failure == NULL && json_equal(found, expected);
    if (!passed) {
        fprintf(stderr, "%s %s\n", case_id, failure != NULL ? failure : "");
        show("found", found);
        show("expected", expected);
    }
    while (latest != NULL) {
        owned *done = latest;
        latest = done->earlier;
        done->release(done->pointer);
        free(done);
    }
    case_id = "";
    return passed;
}

static int applies(json_t *vector)
{
#ifdef _WIN32
    /* Windows itself refuses to do that to an open journal. */
    if (strstr(case_id, "renamed-while-open") != NULL || strstr(case_id, "deleted-while-open") != NULL)
        return 0;
#endif
    return find_kind(text(vector, "kind"))->run != NULL;
}

static void run_file(const char *path, size_t *count, size_t *failed)
{
    json_error_t error;
    json_t *suite = json_load_file(path, JSON_ALLOW_NUL, &error), *vector;
    size_t index;

    if (suite == NULL)
        fault(path, error.text);
    if (number(suite, "version") != 1)
        fault(path, "has another version");
    json_array_foreach(member(suite, "cases"), index, vector) {
        case_id = text(vector, "id");
        if (!applies(vector)) {
            left_out += 1;
            continue;
        }
        *count += 1;
        *failed += !passes(vector);
    }
    json_decref(suite);
}

int main(int argc, char **argv)
{
    const char *standards[] = {"rksv", "insika", "sicct"}, *folder = getenv("TILLSEAL_VECTORS");
    size_t count = 0, failed = 0;

    if (folder == NULL && argc != 2)
        fault("usage:", "runner FOLDER");
    for (size_t i = 0; i < COUNT(standards); i++) {
        char pattern[4096];
        glob_t files;
        size_t before = count;

        snprintf(pattern, sizeof pattern, "%s/%s/*", folder != NULL ? folder : argv[1], standards[i]);
        if (glob(pattern, 0, NULL, &files) == 0)
            for (size_t file = 0; file < files.gl_pathc; file++)
                run_file(files.gl_pathv[file], &count, &failed);
        globfree(&files);
        if (count == before)
            fault("no cases in", pattern);
    }
    if (failed > 0) {
        fprintf(stderr, "%zu of %zu cases failed\n", failed, count);
        return 1;
    }
    printf(left_out > 0 ? "conformance: c %zu, %zu do not apply\n" : "conformance: c %zu\n", count, left_out);
    return 0;
}
