/* The CT-API library, against the terminals of sicct.c. The commands are those of CT-BCS. */

#include <tillseal-ctapi.h>

#include "check.h"

enum { CTN = 5 };

static unsigned char response[300], answered_by;
static unsigned short response_size;

static int send_to(unsigned char destination, const char *command, unsigned short size, unsigned short room)
{
    answered_by = CT_ADDRESS_HOST;
    response_size = room;
    /* Old programs often use one buffer for both. */
    memcpy(response, command, size);
    int status = CT_data(CTN, &destination, &answered_by, size, response, &response_size, response);
    CHECK(status != CT_OK || destination == CT_ADDRESS_HOST);
    return status;
}

#define SEND(to, command) send_to(to, command, sizeof command - 1, sizeof response)
#define ENDS_WITH(status) CHECK(response_size >= 2 && memcmp(response + response_size - 2, status, 2) == 0)
#define RESET_CT "\x20\x11\x00\x00"
#define REQUEST_ICC "\x20\x12\x01\x01\x00"
#define SELECT_TIM "\x00\xa4\x04\x0c\x08\xd2\x76\x00\x01\x72\x54\x49\x4d"

static int logs(const char *words)
{
    return strstr((const char *)read_file("ctapi.log").data, words) != NULL;
}

static void an_old_program_talks_to_a_tim(void)
{
    setenv("TILLSEAL_CTAPI_1", getenv("PLAIN_TERMINAL"), 1);
    setenv("TILLSEAL_CTAPI_1_PASSWORD", "user", 1);
    CHECK(CT_init(CTN, 1) == CT_OK && CT_init(CTN, 1) == CT_ERR_INVALID);
    CHECK(SEND(CT_ADDRESS_TERMINAL, RESET_CT) == CT_OK && answered_by == CT_ADDRESS_TERMINAL);
    ENDS_WITH("\x90\x00");
    CHECK(SEND(CT_ADDRESS_SLOT_1, SELECT_TIM) == CT_OK && answered_by == CT_ADDRESS_TERMINAL);
    ENDS_WITH("\x64\xa2");
    CHECK(SEND(CT_ADDRESS_TERMINAL, REQUEST_ICC) == CT_OK && response[0] == 0x3b);
    ENDS_WITH("\x90\x01");
    CHECK(SEND(CT_ADDRESS_SLOT_1, SELECT_TIM) == CT_OK && answered_by == CT_ADDRESS_SLOT_1);
    ENDS_WITH("\x90\x00");

    /* GET DATA for the life cycle, which is "activated" (TIM 3.2). */
    CHECK(SEND(CT_ADDRESS_SLOT_1, "\x00\xca\x01\xf0\x00") == CT_OK);
    CHECK(response_size == 5 && memcmp(response, "\xc0\x01\x03\x90\x00", 5) == 0);
    CHECK(send_to(CT_ADDRESS_SLOT_1, "\x00\xca\x01\xf0\x00", 5, 4) == CT_ERR_MEMORY && response_size == 0);
    CHECK(SEND(15, SELECT_TIM) == CT_ERR_INVALID);
    CHECK(CT_close(CTN) == CT_OK && CT_close(CTN) == CT_ERR_INVALID);
    CHECK(SEND(CT_ADDRESS_TERMINAL, RESET_CT) == CT_ERR_INVALID);
}

static void null_pointers_are_refused(void)
{
    unsigned char dad = CT_ADDRESS_TERMINAL, sad = CT_ADDRESS_HOST, command[] = RESET_CT;

    CHECK(CT_init(CTN, 1) == CT_OK);
    for (int null = 0; null < 5; null++) {
        unsigned short room = sizeof response;
        CHECK(CT_data(CTN, null == 0 ? NULL : &dad, null == 1 ? NULL : &sad, 4, null == 2 ? NULL : command,
                      null == 3 ? NULL : &room, null == 4 ? NULL : response) == CT_ERR_INVALID);
    }
    CHECK(CT_close(CTN) == CT_OK);
}

static void the_log_says_why_a_terminal_does_not_open(void)
{
    setenv("TILLSEAL_CTAPI_LOG", "ctapi.log", 1);
    CHECK(CT_init(CTN, 2) == CT_ERR_INVALID && logs("Set TILLSEAL_CTAPI_2"));
    setenv("TILLSEAL_CTAPI_2", getenv("UNTRUSTED_TERMINAL"), 1);
    CHECK(CT_init(CTN, 2) == CT_ERR_CT && logs("terminal.untrusted"));
    setenv("TILLSEAL_CTAPI_1_PASSWORD", "geheim", 1);
    CHECK(CT_init(CTN, 1) == CT_ERR_CT && logs("terminal.login") && !logs("geheim"));
}

static void a_terminal_that_goes_away_is_a_transmission_error(void)
{
    FILE *console = fopen("plain.console", "w");
    int status = CT_OK;

    setenv("TILLSEAL_CTAPI_1_PASSWORD", "user", 1);
    CHECK(CT_init(CTN, 1) == CT_OK);
    CHECK(console != NULL && fputs("quit\n", console) != EOF && fclose(console) == 0);
    for (int tries = 0; status == CT_OK && tries < 100000; tries++)
        status = SEND(CT_ADDRESS_TERMINAL, RESET_CT);
    CHECK(status == CT_ERR_TRANS && CT_close(CTN) == CT_OK);
}

const test ctapi_tests[] = {
    TEST(an_old_program_talks_to_a_tim),
    TEST(null_pointers_are_refused),
    TEST(the_log_says_why_a_terminal_does_not_open),
    TEST(a_terminal_that_goes_away_is_a_transmission_error),
    {NULL, NULL},
};
