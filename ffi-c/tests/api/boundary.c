/* The conventions that all calls share. */

#include <pthread.h>

#include "check.h"

static void wide_numbers_are_their_value_while_they_fit(void)
{
    static const struct {
        const char *text;
        tillseal_wide number;
    } cases[] = {
        {"-1", {-1, 0}},
        {"9223372036854775807", {0x7fffffffffffffff, 0}},
        {"-9223372036854775808", {-0x7fffffffffffffff - 1, 0}},
        {"9223372036854775808", {-0x7fffffffffffffff - 1, 1}},
        {"18446744073709551621", {5, 1}},
        {"-18446744073709551616", {0, -1}},
        {"170141183460469231731687303715884105727", {-1, -0x7fffffffffffffff - 1}},
        {"-170141183460469231731687303715884105728", {0, -0x7fffffffffffffff - 1}},
    };
    tillseal_wide number;
    char *text;

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        OK(tillseal_wide_from_text(cases[i].text, &number));
        CHECK(number.value == cases[i].number.value && number.carry == cases[i].number.carry);
        GET(text, tillseal_wide_to_text(&number, &text));
        SAME(text, cases[i].text);
    }
    MISUSE(tillseal_wide_from_text("170141183460469231731687303715884105728", &number), "argument.value");
}

static void an_error_outlasts_later_successes_and_follows_the_language(void)
{
    tillseal_int64 cents = 1;
    char english[500];

    FAILS(tillseal_parse_euros("1.234", &cents), "input.amount");
    CHECK(cents == 0 && strstr(tillseal_error_message(), "1.234") != NULL);
    snprintf(english, sizeof english, "%s", tillseal_error_message());
    OK(tillseal_parse_euros("-1.234,50", &cents));
    CHECK(cents == -123450);
    SAME(tillseal_error_message(), english);

    OK(tillseal_set_language("de_AT.UTF-8"));
    FAILS(tillseal_parse_euros("1.234", &cents), "input.amount");
    CHECK(strcmp(tillseal_error_message(), english) != 0);
    OK(tillseal_set_language("en"));
}

static void *fail_on_another_thread(void *unused)
{
    SAME(tillseal_error_code(), "");
    MISUSE(tillseal_set_language(NULL), "argument.null");
    return NULL;
}

static void each_thread_has_its_own_error(void)
{
    pthread_t thread;

    MISUSE(tillseal_set_language("\xff"), "argument.utf8");
    CHECK(pthread_create(&thread, NULL, fail_on_another_thread, NULL) == 0 && pthread_join(thread, NULL) == 0);
    SAME(tillseal_error_code(), "argument.utf8");
}

static void an_error_does_not_repeat_a_secret(void)
{
    tillseal_rksv_signer *signer;
    char *checksum;

    MISUSE(tillseal_rksv_signer_from_card(signature_card(1), NEW(access, .secret = "4711\xe4"), NULL, &signer),
           "argument.utf8");
    CHECK(strstr(tillseal_error_message(), "access.secret") && !strstr(tillseal_error_message(), "4711"));
    FAILS(tillseal_rksv_aes_key_checksum("c2VjcmV0", &checksum), "key.aes_length");
    CHECK(checksum == NULL && !strstr(tillseal_error_message(), "c2VjcmV0"));
}

static int encode(const void *items, size_t count, tillseal_insika_command **command)
{
    const tillseal_insika_sale *sale = NEW(insika_sale, "Anna", .items = items, .item_count = count);
    return tillseal_insika_sale_encode(sale, "2026-03-02T12:00", TILLSEAL_INSIKA_MODE_P256, 978, command);
}

/* The items of breakfast(), laid out by a header whose struct has this size. */
static unsigned char *items_of_size(size_t size)
{
    unsigned char *items = calloc(2, size);
    for (size_t i = 0; i < 2; i++) {
        tillseal_insika_item item = breakfast()->items[i];
        item.struct_size = size;
        memcpy(items + i * size, &item, sizeof item);
    }
    return items;
}

static void a_program_built_with_a_newer_header_works(void)
{
    const size_t newer = sizeof(tillseal_insika_item) + 16;
    unsigned char *items = items_of_size(newer);
    tillseal_insika_command *expected, *found;

    GET(expected, encode(breakfast()->items, 2, &expected));
    GET(found, encode(items, 2, &found));
    CHECK(found->apdu.size == expected->apdu.size);
    CHECK(memcmp(found->apdu.data, expected->apdu.data, found->apdu.size) == 0);
    items[2 * newer - 1] = 1;
    MISUSE(encode(items, 2, &found), "argument.struct_size");
    free(items);
}

static void a_struct_smaller_than_its_first_release_is_refused(void)
{
    tillseal_insika_item item = breakfast()->items[0];
    tillseal_audit_options options = {0};
    tillseal_insika_command *command;
    tillseal_audit *audit;

    for (item.struct_size = 0; item.struct_size <= offsetof(tillseal_insika_item, third_party); item.struct_size++)
        MISUSE(encode(&item, 1, &command), "argument.struct_size");
    for (; options.struct_size <= offsetof(tillseal_audit_options, threads); options.struct_size++)
        MISUSE(tillseal_audit_new(&options, &audit), "argument.struct_size");
}

static void a_struct_that_was_not_initialised_is_refused(void)
{
    tillseal_insika_item items[2] = {breakfast()->items[0], {0}};
    tillseal_insika_command *command;

    MISUSE(encode(items, 2, &command), "argument.struct_size");
    CHECK(strstr(tillseal_error_message(), "sale.items[1]") != NULL);
    memset(items, 0xcc, sizeof items);
    MISUSE(encode(items, 1, &command), "argument.struct_size");
}

static void impossible_constants_sizes_and_trees_are_refused(void)
{
    tillseal_field circle = {"class_1", .type = TILLSEAL_FIELD_GROUP, .members = &circle, .member_count = 1};
    tillseal_insika_command *command;
    tillseal_report *report;
    tillseal_bytes *bytes;

    MISUSE(tillseal_fields_encode("insika.objects", &circle, 1, &bytes), "argument.value");
    MISUSE(tillseal_verify("{}", (size_t)-1, NULL, &report), "argument.value");
    MISUSE(tillseal_verify("{}", 2, NEW(audit_options, .rules = 9), &report), "argument.value");
    MISUSE(tillseal_insika_sale_encode(breakfast(), "2026-03-02T12:00", TILLSEAL_INSIKA_MODE_P256, 65536 + 978,
                                       &command), "argument.value");
    MISUSE(encode(breakfast()->items, (size_t)-1 / 2, &command), "argument.value");
}

static void the_text_of_fields_hides_a_pin(void)
{
    const unsigned char transport_pin[] = {0xc3, 6, '4', '7', '1', '1', '0', '8'};
    tillseal_fields *fields;
    char *text;

    GET(fields, tillseal_fields_decode("insika.objects", transport_pin, sizeof transport_pin, &fields));
    GET(text, tillseal_fields_to_text(fields->items, fields->count, &text));
    CHECK(strstr(text, "hidden") != NULL && strstr(text, "4711") == NULL);
}

static int begin_again(void *card, unsigned char *atr, size_t *size)
{
    MISUSE(tillseal_card_end(*(tillseal_card **)card), "argument.busy");
    *size = 0;
    return 0;
}

/* Returns the command's one byte, and claims more bytes than there is room for. */
static int misbehave(void *card, const unsigned char *command, size_t command_size, unsigned char *response,
                     size_t *size)
{
    *size += 1;
    return *command;
}

static void a_faulty_callback_gives_an_error(void)
{
    tillseal_card *card;
    tillseal_bytes *bytes;

    GET(card, tillseal_card_new(NEW(card_callbacks, &card, begin_again, misbehave), &card));
    FAILS(tillseal_card_transmit(card, (unsigned char[]){0}, 1, &bytes), "card.not_sent");
    GET(bytes, tillseal_card_begin(card, &bytes));
    FAILS(tillseal_card_transmit(card, (unsigned char[]){0}, 1, &bytes), "card.outcome_unknown");
    FAILS(tillseal_card_transmit(card, (unsigned char[]){1}, 1, &bytes), "card.outcome_unknown");
    FAILS(tillseal_card_transmit(card, (unsigned char[]){TILLSEAL_CARD_NOT_SENT}, 1, &bytes), "card.not_sent");
    FAILS(tillseal_card_transmit(card, (unsigned char[]){TILLSEAL_CARD_UNUSABLE}, 1, &bytes), "card.unusable");
    FAILS(tillseal_card_transmit(card, (unsigned char[]){TILLSEAL_CARD_RESET_OR_REMOVED}, 1, &bytes),
          "card.reset_or_removed");
}

static void a_handle_outlives_those_it_was_made_from(void)
{
    tillseal_insika_client *client;
    tillseal_insika_card_status *status;
    tillseal_card *card;
    char *saved;

    GET(saved, tillseal_insika_emulated_tim_to_json(tim_card(), &saved));
    OK(tillseal_insika_emulated_tim_from_json(saved, &card));
    GET(client, tillseal_insika_client_connect(card, &client));
    tillseal_free(card);
    tillseal_free(NULL);
    GET(status, tillseal_insika_client_status(client, &status));
    SAME(status->tim, "TILLSEAL_TEST-1");
}

const test boundary_tests[] = {
    TEST(wide_numbers_are_their_value_while_they_fit),
    TEST(an_error_outlasts_later_successes_and_follows_the_language),
    TEST(each_thread_has_its_own_error),
    TEST(an_error_does_not_repeat_a_secret),
    TEST(a_program_built_with_a_newer_header_works),
    TEST(a_struct_smaller_than_its_first_release_is_refused),
    TEST(a_struct_that_was_not_initialised_is_refused),
    TEST(impossible_constants_sizes_and_trees_are_refused),
    TEST(the_text_of_fields_hides_a_pin),
    TEST(a_faulty_callback_gives_an_error),
    TEST(a_handle_outlives_those_it_was_made_from),
    {NULL, NULL},
};
