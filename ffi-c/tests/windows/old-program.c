/*
 * Uses the CT-API as practice software does: without our header, through LoadLibrary, with settings made
 * by putenv, and unloading the library after each session. Usage: old-program LIBRARY ADDRESS
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

typedef char(WINAPI *init_function)(WORD, WORD);
typedef char(WINAPI *data_function)(WORD, BYTE *, BYTE *, WORD, BYTE *, WORD *, BYTE *);
typedef char(WINAPI *close_function)(WORD);
typedef void (*any_function)(void);

#define CHECK(holds) ((holds) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #holds), exit(1)))
#define ANSWERS(to, command, end) CHECK(answers(data, to, command, sizeof command - 1, end, sizeof end - 1))

enum { SLOT = 0, TERMINAL = 1, HOST = 2 };

static int answers(data_function data, BYTE to, const char *command, WORD size, const char *end, WORD end_size)
{
    BYTE response[300], destination = to, source = HOST;
    WORD length = sizeof response;

    return data(1, &destination, &source, size, (BYTE *)command, &length, response) == 0 && source == to
        && destination == HOST && length >= end_size && memcmp(response + length - end_size, end, end_size) == 0;
}

static void session(const char *name)
{
    HMODULE library = LoadLibraryA(name);
    init_function init = (init_function)(any_function)GetProcAddress(library, "CT_init");
    data_function data = (data_function)(any_function)GetProcAddress(library, "CT_data");
    close_function end = (close_function)(any_function)GetProcAddress(library, "CT_close");

    CHECK(library != NULL && init != NULL && data != NULL && end != NULL);
    CHECK(init(1, 2) == -1);
    CHECK(init(1, 1) == 0);
    /* RESET CT and REQUEST ICC of CT-BCS, then SELECT and the life cycle of a TIM. */
    ANSWERS(TERMINAL, "\x20\x11\x00\x00", "\x90\x00");
    ANSWERS(TERMINAL, "\x20\x12\x01\x01\x00", "\x90\x01");
    ANSWERS(SLOT, "\x00\xa4\x04\x0c\x08\xd2\x76\x00\x01\x72\x54\x49\x4d", "\x90\x00");
    ANSWERS(SLOT, "\x00\xca\x01\xf0\x00", "\xc0\x01\x03\x90\x00");
    CHECK(end(1) == 0);
    CHECK(FreeLibrary(library));
}

int main(int argc, char **argv)
{
    static char address[1100];

    CHECK(argc == 3);
    sprintf(address, "TILLSEAL_CTAPI_1=%.1000s", argv[2]);
    CHECK(_putenv(address) == 0 && _putenv("TILLSEAL_CTAPI_1_PASSWORD=user") == 0);
    session(argv[1]);
    session(argv[1]);
    return 0;
}
