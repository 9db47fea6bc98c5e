/* Tests of the C API. They run in an empty folder that holds a copy of examples/cafe. */

#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <tillseal.h>

/* A table of tests ends with a NULL name. */
typedef struct {
    const char *name;
    void (*run)(void);
} test;

#define TEST(name) {#name, name}

extern const test boundary_tests[], misuse_tests[], verify_tests[], register_tests[], insika_tests[],
    secret_tests[], journal_tests[], reading_tests[], sicct_tests[], ctapi_tests[], finanzonline_tests[];

/* misuse.c: the part that needs a terminal. */
void sicct_calls(void);

/* main.c: a failed check ends the run. */

void check(int holds, const char *what, const char *file, int line);
int equal(const char *text, const char *expected);
/* Frees a result when the test ends. */
void own(void *result);

#define CHECK(condition) check((condition) != 0, #condition, __FILE__, __LINE__)
#define SAME(text, expected) CHECK(equal(text, expected))
#define OK(call) CHECK((call) == TILLSEAL_OK)
#define GET(result, call) (OK(call), own(result))
#define FAILS(call, code) (CHECK((call) == TILLSEAL_FAILED), SAME(tillseal_error_code(), code))
#define MISUSE(call, code) (CHECK((call) == TILLSEAL_MISUSE), SAME(tillseal_error_code(), code))
/* A pointer to a struct with these members set. */
#define NEW(type, ...) (&(tillseal_##type){.struct_size = sizeof(tillseal_##type), __VA_ARGS__})

/* shop.c: what the tests share. */

#define AES_KEY "AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8="
#define PIN "123456"
/* 2026-03-02T12:00:00 in Vienna. */
#define NOON 1772449200LL
#define DAY 86400LL

/* A reader of the till's own, with a card in it. */
typedef struct {
    tillseal_card *inserted;
    int unplugged, pins_sent, sequences_open, mark;
} reader;

typedef struct {
    char text[20000];
    size_t size;
} memory_file;

int append(void *file, const void *data, size_t size);
tillseal_bytes bytes_of(const char *text);
tillseal_bytes read_file(const char *path);
tillseal_card *signature_card(unsigned char seed);
tillseal_card *tim_card(void);
tillseal_card *card_in(reader *own_reader);
tillseal_rksv_signer *signer_in(reader *own_reader, const char *pin);
tillseal_rksv_register *register_of(tillseal_rksv_signer *signer);
/* The booking of a new register's start receipt, at noon. */
tillseal_rksv_booking *start(tillseal_rksv_register *till);
/* Two coffees for 6.40 at 19 %, and a roll for 1.07 at 7 %. */
const tillseal_insika_sale *breakfast(void);

#endif
