/*
 * The SICCT client, against two terminals on loopback that ffi-c/tests/with-terminals starts. The
 * plain one has a TIM in slot 1, and an empty slot 2.
 */

#include "check.h"

static tillseal_sicct_client *connect_to(const char *variable)
{
    tillseal_sicct_client *terminal;
    GET(terminal, tillseal_sicct_client_new(getenv(variable), NEW(access, .terminal_password = "user"), &terminal));
    OK(tillseal_sicct_client_connect(terminal));
    return terminal;
}

static void type_at(const char *console, const char *line)
{
    FILE *input = fopen(console, "w");
    CHECK(input != NULL && fputs(line, input) != EOF && fclose(input) == 0);
}

static void a_terminal_is_found_and_tells_its_slots(void)
{
    tillseal_sicct_service_descriptions *found;
    tillseal_sicct_terminal_status *status;

    GET(found, tillseal_sicct_discover(getenv("DISCOVERY"), 1000, &found));
    CHECK(found->count == 1 && !found->items[0]->has_tls);
    CHECK(strstr(getenv("PLAIN_TERMINAL"), found->items[0]->address) != NULL);
    GET(status, tillseal_sicct_client_status(connect_to("PLAIN_TERMINAL"), &status));
    SAME(status->name, "counter");
    CHECK(status->slot_count == 2 && status->slots[0]->status != 0 && status->slots[1]->status == 0);
}

static void a_tim_books_through_a_slot(void)
{
    tillseal_sicct_client *terminal = connect_to("PLAIN_TERMINAL");
    tillseal_insika_client *client;
    tillseal_insika_record *record;
    tillseal_card *card;

    MISUSE(tillseal_sicct_client_slot(terminal, 257, &card), "argument.value");
    GET(card, tillseal_sicct_client_slot(terminal, 1, &card));
    GET(client, tillseal_insika_client_connect(card, &client));
    OK(tillseal_insika_client_prepare(client, NEW(insika_order, .sale = breakfast())));
    GET(record, tillseal_insika_client_sign(client, &record));
    CHECK(record->sequence == 1);
    GET(card, tillseal_sicct_client_slot(terminal, 2, &card));
    FAILS(tillseal_insika_client_connect(card, &client), "tim.unreachable");
}

static void a_command_built_from_fields_reads_the_keypad(void)
{
#define NUMBER(name, value) {name, .type = TILLSEAL_FIELD_INTEGER, .integer = {value, 0}}
    /* INPUT from the standard keypad (SICCT 5.17). */
    const tillseal_field input[] = {NUMBER("class", 0x80), NUMBER("instruction", 0x16), NUMBER("p1", 0x50),
                                    NUMBER("p2", 0x01), NUMBER("expected", 256)};
    tillseal_sicct_client *terminal = connect_to("PLAIN_TERMINAL");
    tillseal_sicct_answer *answer;
    tillseal_bytes *command;

    OK(tillseal_sicct_client_show(terminal, "Hello from C", 0));
    GET(command, tillseal_fields_encode("sicct.command", input, 5, &command));
    type_at("plain.console", "42 ok\n");
    GET(answer, tillseal_sicct_client_send(terminal, 0, command->data, command->size, &answer));
    CHECK(answer->is_success && answer->status == 0x9000 && answer->fields->count == 2);
    CHECK(answer->data.size == 2 && memcmp(answer->data.data, "42", 2) == 0);
}

static void await_event(tillseal_sicct_client *terminal, int type)
{
    tillseal_sicct_event *event;
    do
        GET(event, tillseal_sicct_client_next_event(terminal, 20000, &event));
    while (event->type == TILLSEAL_SICCT_EVENT_KEEP_ALIVE);
    CHECK(event->type == type && event->unit == 1);
}

static void moving_a_card_gives_events(void)
{
    tillseal_sicct_client *terminal = connect_to("PLAIN_TERMINAL");

    type_at("plain.console", "remove 1\n");
    await_event(terminal, TILLSEAL_SICCT_EVENT_CARD_REMOVED);
    type_at("plain.console", "insert 1\n");
    await_event(terminal, TILLSEAL_SICCT_EVENT_CARD_INSERTED);
}

static void a_health_care_terminal_pairs_over_tls(void)
{
    tillseal_sicct_client *terminal = connect_to("TLS_TERMINAL");
    unsigned char secret[16];

    type_at("tls.console", "ok\n");
    OK(tillseal_sicct_client_pair(terminal, "Pair?", secret));
    OK(tillseal_sicct_client_check_pairing(terminal, secret));
    secret[0] ^= 1;
    FAILS(tillseal_sicct_client_check_pairing(terminal, secret), "terminal.not_paired");

    GET(terminal, tillseal_sicct_client_new(getenv("UNTRUSTED_TERMINAL"), NULL, &terminal));
    FAILS(tillseal_sicct_client_connect(terminal), "terminal.untrusted");
}

const test sicct_tests[] = {
    TEST(sicct_calls),
    TEST(a_terminal_is_found_and_tells_its_slots),
    TEST(a_tim_books_through_a_slot),
    TEST(a_command_built_from_fields_reads_the_keypad),
    TEST(moving_a_card_gives_events),
    TEST(a_health_care_terminal_pairs_over_tls),
    {NULL, NULL},
};
