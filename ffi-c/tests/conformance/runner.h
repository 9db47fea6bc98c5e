/* Runs the conformance vectors through the public API. With WITHOUT_HOST it leaves out the journals'. */

#ifndef RUNNER_H
#define RUNNER_H

#include <jansson.h>
#include <tillseal.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* A kind gives the counterpart of a case's `expect`. It has no `run` if it does not apply. A table of
 * kinds ends with a NULL name. */
typedef struct {
    const char *name;
    json_t *(*run)(json_t *input, json_t *expect);
} kind;

extern const kind rksv_kinds[], document_kinds[], insika_kinds[], audit_kinds[], tree_kinds[], register_kinds[],
    journal_kinds[];

/* main.c: the course of one case. All that it owns is freed at its end. */

/* Ends the run: the vectors are not as the schema says. */
void fault(const char *what, const char *detail) __attribute__((noreturn));
/* Fails the case, whatever else it gives. */
void fail(const char *why);
/* Ends the case with the library's error code, unless `status` is TILLSEAL_OK. */
void must(int status);
void own(void *result);
json_t *own_json(json_t *value);
void *zeroed(size_t count, size_t size);

#define GET(result, call) (must(call), own(result))

/* members.c: from JSON to C and back. Where a member is null, they give NULL or none. */

json_t *member(json_t *object, const char *name);
int is(json_t *object, const char *name, const char *value);
int flag(json_t *object, const char *name);
unsigned number(json_t *object, const char *name);
/* The place of a member's text in `names`, counted from 1 as the header's constants are. */
int constant(json_t *object, const char *name, const char *const *names, size_t count);
const char *name_of(int constant, const char *const *names, size_t count);
const char *text(json_t *object, const char *name);
const char *sized_text(json_t *object, const char *name, size_t *size);
tillseal_int64 cents(json_t *value);
tillseal_wide wide(json_t *object, const char *name);
tillseal_bytes utf8(json_t *value);
tillseal_bytes hex(json_t *value);
tillseal_bytes base64(json_t *value);
tillseal_bytes *base64_list(json_t *array);
json_t *hex_json(tillseal_bytes bytes);
json_t *base64_json(tillseal_bytes bytes);
json_t *wide_json(tillseal_wide value);
json_t *parsed_json(const char *json);

/* register.c */

/* A signer of the till's own in a closed system. It signs while `*signs`, or always for NULL. */
tillseal_rksv_device own_device(const int *signs);

/* script.c: a card that answers from a script. */

tillseal_card *play(json_t *script);
/* Fails the case if a step of its script is left. */
void end_script(void);

#endif
