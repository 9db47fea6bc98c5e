/* The journals of both standards. */

#include <pthread.h>

#include "check.h"

#define TRIAL NEW(rksv_setup, NEW(rksv_device, .software_key = 1), AES_KEY)

static tillseal_rksv_booking *sell(tillseal_rksv_journal *journal, tillseal_int64 cents, const char *request_id)
{
    tillseal_rksv_booking *made;
    GET(made, tillseal_rksv_journal_book(journal, NEW(rksv_request, .amounts = {cents}, .request_id = request_id), &made));
    return made;
}

/* Exports into the folder "out". */
static tillseal_int64 verified_turnover(tillseal_rksv_journal *journal)
{
    tillseal_report *report;

    /* An export never replaces that of another register. */
    remove("out/dep-export.json");
    remove("out/cryptographicMaterialContainer.json");
    remove("out/receipt-records.jsonl");
    OK(tillseal_rksv_journal_export(journal, "out", NULL));
    GET(report, tillseal_verify_file("out/dep-export.json", NEW(audit_options, .threads = 1, .now = -1,
                                     .keys_file = "out/cryptographicMaterialContainer.json"), &report));
    CHECK(report->verdict == TILLSEAL_VERDICT_VALID);
    return report->turnover_cents->value;
}

static void a_repeated_request_makes_no_second_receipt(void)
{
    tillseal_rksv_journal *journal;
    tillseal_rksv_booking *first, *again;

    FAILS(tillseal_rksv_journal_open("repeat", NULL, &journal), "journal.missing");
    GET(journal, tillseal_rksv_journal_create("repeat", "KASSE-1", TRIAL, NULL, &journal));
    first = sell(journal, 1250, "basket 1");
    FAILS(tillseal_rksv_journal_create("repeat", "KASSE-1", TRIAL, NULL, &journal), "journal.exists");
    GET(journal, tillseal_rksv_journal_open("repeat", NULL, &journal));
    again = sell(journal, 1250, "basket 1");
    CHECK(!first->repeated && again->repeated);
    SAME(again->requested->jws, first->requested->jws);
    sell(journal, 5, NULL);
    GET(again, tillseal_rksv_journal_receipt(journal, first->requested->fields.receipt_id, &again));
    SAME(again->requested->jws, first->requested->jws);
    CHECK(verified_turnover(journal) == 1255);
}

static void *sell_five(void *journal)
{
    for (int i = 0; i < 5; i++) {
        tillseal_rksv_booking *made;
        OK(tillseal_rksv_journal_book(journal, NEW(rksv_request, .amounts = {10}), &made));
        tillseal_free(made);
    }
    return NULL;
}

static void threads_take_turns_on_one_journal(void)
{
    tillseal_rksv_journal *journal;
    pthread_t threads[3];

    GET(journal, tillseal_rksv_journal_create("threads", "KASSE-1", TRIAL, NULL, &journal));
    for (int i = 0; i < 3; i++)
        CHECK(pthread_create(&threads[i], NULL, sell_five, journal) == 0);
    for (int i = 0; i < 3; i++)
        CHECK(pthread_join(threads[i], NULL) == 0);
    CHECK(verified_turnover(journal) == 150);
}

static tillseal_int64 noon(void *context)
{
    return NOON;
}

static void the_till_may_keep_its_reader_its_clock_and_its_aes_key(void)
{
    reader first = {signature_card(1)}, second = {signature_card(2)};
    tillseal_rksv_signer *signer = signer_in(&first, PIN);
    tillseal_rksv_journal_options *options = NEW(rksv_journal_options, .aes_key = AES_KEY, .clock = noon);
    tillseal_rksv_journal *journal;
    tillseal_rksv_status *status;
    char *key;

    GET(journal, tillseal_rksv_journal_create("own", "KASSE-1", NEW(rksv_setup, NEW(rksv_device, signer), AES_KEY,
                                              .key_storage = TILLSEAL_RKSV_KEY_STORAGE_CALLER), options, &journal));
    GET(journal, tillseal_rksv_journal_open("own", NULL, &journal));
    FAILS(tillseal_rksv_journal_aes_key(journal, &key), "journal.aes_key");

    GET(journal, tillseal_rksv_journal_open("own", options, &journal));
    SAME(sell(journal, 1, NULL)->failures[0]->code, "signer.misconfigured");
    GET(status, tillseal_rksv_journal_status(journal, &status));
    SAME(status->devices[0]->failure_code, "signer.misconfigured");
    SAME(status->last_time, "2026-03-02T12:00:00");
    FAILS(tillseal_rksv_journal_attach_signer(journal, "abc", signer), "journal.device");
    OK(tillseal_rksv_journal_attach_signer(journal, NULL, signer));
    CHECK(sell(journal, 2, NULL)->failure_count == 0);

    OK(tillseal_rksv_journal_add_device(journal, NEW(rksv_device, signer_in(&second, PIN)), 0));
    OK(tillseal_rksv_journal_retire_device(journal, status->devices[0]->serial));
    CHECK(strcmp(sell(journal, 4, NULL)->requested->fields.serial, status->devices[0]->serial) != 0);
    OK(tillseal_rksv_journal_acknowledge(journal));
    CHECK(verified_turnover(journal) == 7);
}

typedef struct {
    tillseal_rksv_signer *key;
    tillseal_rksv_journal *journal;
    pthread_t caller;
    int calls;
} slow_signer;

static void *sell_unsigned(void *journal)
{
    tillseal_rksv_booking *made;
    OK(tillseal_rksv_journal_book(journal, NEW(rksv_request, .amounts = {10}), &made));
    SAME(made->requested->fields.receipt_id, "3");
    tillseal_free(made);
    return NULL;
}

/* Once there is a journal, it does not return before another thread has sold. */
static int sign_slowly(void *context, const tillseal_rksv_payload *payload, unsigned char *signature)
{
    slow_signer *signer = context;
    pthread_t other;

    CHECK(pthread_equal(pthread_self(), signer->caller));
    signer->calls++;
    if (signer->journal != NULL) {
        MISUSE(tillseal_rksv_journal_acknowledge(signer->journal), "argument.busy");
        CHECK(pthread_create(&other, NULL, sell_unsigned, signer->journal) == 0 && pthread_join(other, NULL) == 0);
    }
    return tillseal_rksv_signer_sign(signer->key, payload->text, 0, signature);
}

static tillseal_int64 noon_for(void *signer)
{
    CHECK(((slow_signer *)signer)->calls > 1 || pthread_equal(pthread_self(), ((slow_signer *)signer)->caller));
    return NOON;
}

static void a_hanging_callback_stays_on_its_thread_and_holds_up_no_other(void)
{
    reader own_reader = {signature_card(1)};
    slow_signer slow = {signer_in(&own_reader, PIN), NULL, pthread_self()};
    tillseal_rksv_identity *identity;
    tillseal_rksv_signer *signer;
    tillseal_rksv_journal *journal;

    GET(identity, tillseal_rksv_signer_identity(slow.key, &identity));
    GET(signer, tillseal_rksv_signer_new(NEW(rksv_signer_callbacks, &slow, sign_slowly, .public_key = identity->public_key), &signer));
    GET(journal, tillseal_rksv_journal_create("slow", "KASSE-1", NEW(rksv_setup, NEW(rksv_device, signer, .key_id = "U:ATU12345678-K1")),
                                              NEW(rksv_journal_options, NEW(access, .timeout_ms = 2000), NULL, noon_for, &slow), &journal));
    slow.journal = journal;
    const tillseal_rksv_booking *made = sell(journal, 10, NULL);
    SAME(made->requested->fields.receipt_id, "2");
    SAME(made->failures[0]->code, "signer.unreachable");
    CHECK(slow.calls == 2);
}

static void a_journal_tells_whether_it_signs(void)
{
    tillseal_rksv_journal *journal;
    tillseal_rksv_booking *made;
    int standing;

    GET(journal, tillseal_rksv_journal_create("moving", "KASSE-1", TRIAL, NULL, &journal));
    OK(tillseal_rksv_journal_hand_over(journal));
    OK(tillseal_rksv_journal_standing(journal, &standing));
    CHECK(standing == TILLSEAL_STANDING_HANDED_OVER);
    FAILS(tillseal_rksv_journal_book(journal, NEW(rksv_request, .amounts = {1}), &made), "journal.handed_over");
    CHECK(!tillseal_error_may_be_stored());
    OK(tillseal_rksv_journal_adopt(journal));
    OK(tillseal_rksv_journal_standing(journal, &standing));
    CHECK(standing == TILLSEAL_STANDING_READY);
}

static int ask(void *pin, const char *serial, char *buffer, size_t capacity)
{
    snprintf(buffer, capacity, "%s", (const char *)pin);
    return 0;
}

static void a_card_by_spec_asks_for_its_pin_again_after_a_reset(void)
{
    char pin[] = PIN;
    const tillseal_access *access = NEW(access, .ask_secret = ask, .context = pin, .pin_folder = "pins");
    const tillseal_rksv_setup *setup = NEW(rksv_setup, NEW(rksv_device, .spec = "emulated:signature.card"));
    tillseal_rksv_journal *journal;
    tillseal_rksv_signer *signer;
    unsigned char signature[64];

    pin[0] = '9';
    FAILS(tillseal_rksv_journal_create("spec", "KASSE-1", setup, NEW(rksv_journal_options, access), &journal),
          "register.not_signed");
    pin[0] = PIN[0];
    FAILS(tillseal_rksv_journal_create("spec", "KASSE-1", setup, NEW(rksv_journal_options, access), &journal),
          "register.not_signed");
    OK(tillseal_reset_refused_pins(access));
    GET(journal, tillseal_rksv_journal_create("spec", "KASSE-1", setup, NEW(rksv_journal_options, access), &journal));

    const tillseal_rksv_receipt *receipt = sell(journal, 9, NULL)->requested;
    GET(signer, tillseal_rksv_signer_open("emulated:signature.card", access, &signer));
    OK(tillseal_rksv_signer_sign(signer, receipt->payload->text, 0, signature));
    CHECK(memcmp(signature, receipt->signature.data, 64) == 0);

    tillseal_card *card;
    GET(card, tillseal_card_open("emulated:signature.card", NULL, &card));
    GET(signer, tillseal_rksv_signer_from_card(card, NEW(access, PIN, .pin_folder = "pins",
                                               .expected_key = read_file("public.der")), NULL, &signer));
    FAILS(tillseal_rksv_signer_sign(signer, receipt->payload->text, 0, signature), "signer.wrong_certificate");
}

static void a_backup_and_an_export_each_give_a_journal_that_goes_on(void)
{
    const char *dep = "out/dep-export.json";
    const tillseal_audit_options *keys = NEW(audit_options, .keys_file = "out/cryptographicMaterialContainer.json");
    tillseal_rksv_journal *journal;

    GET(journal, tillseal_rksv_journal_create("lost", "KASSE-1", TRIAL, NULL, &journal));
    OK(tillseal_rksv_journal_backup(journal, "backup"));
    sell(journal, 100, NULL);
    CHECK(verified_turnover(journal) == 100);

    MISUSE(tillseal_rksv_journal_restore("backup", "restored", NEW(rksv_sources, NULL), NULL, &journal),
           "argument.value");
    GET(journal, tillseal_rksv_journal_restore("backup", "restored", NEW(rksv_sources, &dep, 1), NULL, &journal));
    sell(journal, 20, NULL);
    CHECK(verified_turnover(journal) == 120);

    GET(journal, tillseal_rksv_journal_import("imported", NEW(rksv_sources, &dep, 1, keys), TRIAL, NULL, &journal));
    sell(journal, 3, NULL);
    CHECK(verified_turnover(journal) == 123);
}

static void no_device_becomes_a_trial_key_by_accident(void)
{
    tillseal_rksv_journal *journal;
    char *keys[2];

    MISUSE(tillseal_rksv_journal_create("none", "KASSE-1", NEW(rksv_setup, NEW(rksv_device, NULL)), NULL, &journal),
           "argument.value");
    GET(keys[0], tillseal_rksv_aes_key_generate(&keys[0]));
    GET(keys[1], tillseal_rksv_aes_key_generate(&keys[1]));
    CHECK(strlen(keys[0]) == 44 && strcmp(keys[0], keys[1]) != 0);
}

static void a_tim_signs_each_request_once(void)
{
    tillseal_card *card = tim_card();
    tillseal_insika_order *order = NEW(insika_order, .sale = breakfast(), .time = "2026-03-02T12:00", .request_id = "1");
    tillseal_insika_journal *journal;
    tillseal_insika_record *record;
    tillseal_insika_card_status *status;
    tillseal_insika_info *info;
    tillseal_report *report;

    GET(journal, tillseal_insika_journal_create("tim", NEW(insika_journal_options, card), &journal));
    GET(record, tillseal_insika_journal_sign(journal, order, &record));
    CHECK(record->sequence == 1 && !record->repeated && record->recovered == NULL);
    GET(journal, tillseal_insika_journal_open("tim", NEW(insika_journal_options, card), &journal));
    OK(tillseal_insika_journal_repair(journal, &record));
    CHECK(record == NULL);
    GET(record, tillseal_insika_journal_sign(journal, order, &record));
    CHECK(record->sequence == 1 && record->repeated);
    GET(record, tillseal_insika_journal_record(journal, 0, 0, &record));
    SAME(record->time, "2026-03-02T12:00");

    OK(tillseal_insika_journal_export(journal, "tim.xml", "2026-03-02", NULL));
    GET(info, tillseal_insika_journal_info(journal, &info));
    GET(report, tillseal_verify_file("tim.xml", NEW(audit_options, .certificates = &info->certificate,
                                     .certificate_count = 1, .now = -1, .threads = 1), &report));
    CHECK(report->verdict == TILLSEAL_VERDICT_VALID);

    OK(tillseal_insika_emulated_tim_inject(card, TILLSEAL_INSIKA_LOSE_ANSWER_FOR_GOOD));
    order->request_id = "2";
    FAILS(tillseal_insika_journal_sign(journal, order, &record), "tim.answer_gone");
    OK(tillseal_insika_journal_accept_gap(journal));
    GET(status, tillseal_insika_journal_status(journal, &status));
    CHECK(status->last_transaction == 2 && status->life_cycle == TILLSEAL_INSIKA_LIFE_ACTIVATED);
}

static int begin_unless_gone(void *context, unsigned char *atr, size_t *size)
{
    reader *own_reader = context;
    tillseal_bytes *answer;

    if (own_reader->unplugged)
        return TILLSEAL_CARD_NOT_SENT;
    GET(answer, tillseal_card_begin(own_reader->inserted, &answer));
    memcpy(atr, answer->data, *size = answer->size);
    return 0;
}

static int leave_after_signing(void *context, const unsigned char *command, size_t command_size,
                               unsigned char *response, size_t *size)
{
    reader *own_reader = context;
    tillseal_bytes *answer;

    GET(answer, tillseal_card_transmit(own_reader->inserted, command, command_size, &answer));
    memcpy(response, answer->data, *size = answer->size);
    own_reader->unplugged = command[1] == 0x40;
    return own_reader->unplugged ? TILLSEAL_CARD_OUTCOME_UNKNOWN : 0;
}

static void an_order_that_may_be_stored_says_so_and_is_looked_up(void)
{
    reader own_reader = {tim_card()};
    tillseal_insika_journal *journal;
    tillseal_insika_record *record;
    tillseal_card *card;

    GET(card, tillseal_card_new(NEW(card_callbacks, &own_reader, begin_unless_gone, leave_after_signing), &card));
    GET(journal, tillseal_insika_journal_create("pulled", NEW(insika_journal_options, card, .time_zone = "Asia/Tokyo"), &journal));
    FAILS(tillseal_insika_journal_sign(journal, NEW(insika_order, .sale = breakfast(), .time = "2026-03-02T12:00",
                                                    .request_id = "1"), &record), "tim.undecided");
    CHECK(tillseal_error_may_be_stored());
    own_reader.unplugged = 0;
    GET(record, tillseal_insika_journal_look_up(journal, "1", &record));
    CHECK(record->sequence == 1);
    FAILS(tillseal_insika_journal_set_time_zone(journal, "Atlantis"), "journal.time_zone");
    CHECK(!tillseal_error_may_be_stored());
}

const test journal_tests[] = {
    TEST(a_repeated_request_makes_no_second_receipt),
    TEST(threads_take_turns_on_one_journal),
    TEST(the_till_may_keep_its_reader_its_clock_and_its_aes_key),
    TEST(a_hanging_callback_stays_on_its_thread_and_holds_up_no_other),
    TEST(a_journal_tells_whether_it_signs),
    TEST(a_card_by_spec_asks_for_its_pin_again_after_a_reset),
    TEST(a_backup_and_an_export_each_give_a_journal_that_goes_on),
    TEST(no_device_becomes_a_trial_key_by_accident),
    TEST(a_tim_signs_each_request_once),
    TEST(an_order_that_may_be_stored_says_so_and_is_looked_up),
    {NULL, NULL},
};
