/*
 * Every function, with each pointer in turn NULL and each text in turn not UTF-8, while all else is
 * right. scripts/lint-c checks that no function is missing here.
 */

#include "check.h"

static int spoiled, seen;
static const char *expected;
static union {
    void *pointer;
    tillseal_wide wide;
    unsigned char signature[64];
} result;

static int spoils(const char *code)
{
    if (seen++ != spoiled)
        return 0;
    expected = code;
    return 1;
}

/* A pointer that must be given. */
static void *P(const void *pointer)
{
    return spoils("argument.null") ? NULL : (void *)pointer;
}

/* A text that may be left out. */
static const char *U(const char *text)
{
    return spoils("argument.utf8") ? "Gr\xfc\xdf Gott" : text;
}

/* A text that must be given. */
static const char *T(const char *text)
{
    return P(U(text));
}

/* A function that must be given. */
#define F(function) (spoils("argument.null") ? NULL : function)
#define OUT P(&result)
#define REFUSES(call)           \
    spoiled = 0;                \
    do {                        \
        seen = 0;               \
        MISUSE(call, expected); \
    } while (++spoiled < seen)

static const unsigned char SOME_BYTES[64] = {7};

static int no_begin(void *context, unsigned char *atr, size_t *size)
{
    abort();
}

static int no_transmit(void *context, const unsigned char *command, size_t size, unsigned char *response, size_t *room)
{
    abort();
}

static int no_sign(void *context, const tillseal_rksv_payload *payload, unsigned char *signature)
{
    abort();
}

static int no_load(void *context, const char *device, int *mark)
{
    abort();
}

static int no_store(void *context, const char *device, int mark)
{
    abort();
}

static void general_calls(void)
{
    tillseal_card *card = tim_card();
    tillseal_bytes dep = bytes_of("{\"Belege-Gruppe\":[]}");
    tillseal_report *report;
    tillseal_audit *audit;

    REFUSES(tillseal_set_language(T("en")));
    REFUSES(tillseal_wide_to_text(P(&(tillseal_wide){1, 0}), OUT));
    REFUSES(tillseal_wide_from_text(T("1"), OUT));
    REFUSES(tillseal_parse_euros(T("1"), OUT));
    REFUSES(tillseal_card_new(P(NEW(card_callbacks, NULL, F(no_begin), F(no_transmit))), OUT));
    REFUSES(tillseal_card_begin(P(card), OUT));
    REFUSES(tillseal_card_transmit(P(card), P(SOME_BYTES), 4, OUT));
    REFUSES(tillseal_card_end(P(card)));
    REFUSES(tillseal_fields_decode(T("insika.objects"), P(SOME_BYTES), 2, OUT));
#define FIELD P(&(tillseal_field){T("operator"), .type = TILLSEAL_FIELD_TEXT, .text = T("a"), .meaning = U("")})
    REFUSES(tillseal_fields_encode(T("insika.objects"), FIELD, 1, OUT));
    REFUSES(tillseal_fields_to_text(FIELD, 1, OUT));

    REFUSES(tillseal_verify(P(dep.data), dep.size, NEW(audit_options, .aes_key = U(AES_KEY), .state = U(NULL),
                                                       .keys_file = U(NULL)), OUT));
    REFUSES(tillseal_audit_new(NEW(audit_options, .printed = P((const char *[]){T("")}), .printed_count = 1), OUT));
    GET(audit, tillseal_audit_new(NULL, &audit));
    REFUSES(tillseal_audit_push(P(audit), P(dep.data), dep.size));
    REFUSES(tillseal_audit_end_part(P(audit), T("part")));
    REFUSES(tillseal_audit_finish(P(audit), OUT));
    GET(report, tillseal_verify(dep.data, dep.size, NULL, &report));
    REFUSES(tillseal_report_render(P(report), TILLSEAL_RENDER_TEXT, OUT));
}

static void rksv_calls(void)
{
    reader own_reader = {signature_card(1)};
    tillseal_rksv_signer *signer = signer_in(&own_reader, PIN);
    tillseal_rksv_register *till = register_of(signer);
    const tillseal_rksv_booking *first = start(till);
    const tillseal_rksv_receipt *receipt = first->requested;
    const tillseal_rksv_fields *f = &receipt->fields;
    const char *payload = receipt->payload->text, *state = first->state;
    tillseal_rksv_identity *identity;
    tillseal_rksv_export_writer *writer;
    tillseal_report *report;

    GET(identity, tillseal_rksv_signer_identity(signer, &identity));
    const tillseal_bytes key = identity->public_key;
#define FIELDS                                                                                        \
    P(&(tillseal_rksv_fields){T(f->algorithm), T(f->register_id), 0, T(f->receipt_id), 0, T(f->time), \
                              {0}, T(f->counter), T(f->serial), T(f->chain)})
    REFUSES(tillseal_rksv_receipt_decode(T(receipt->qr), 0, OUT));
    REFUSES(tillseal_rksv_receipt_encode(T(payload), 0, P(SOME_BYTES), 64, OUT));
    REFUSES(tillseal_rksv_receipt_is_signed_by(P(receipt), P(key.data), key.size, OUT));
    REFUSES(tillseal_rksv_receipt_qr_code(P(receipt), OUT));
    REFUSES(tillseal_rksv_payload_encode(FIELDS, OUT));
    REFUSES(tillseal_rksv_payload_decode(T(payload), 0, OUT));
    REFUSES(tillseal_rksv_fields_to_json(FIELDS, OUT));
    REFUSES(tillseal_rksv_fields_from_json(T("R1-AT1"), P("{}"), 2, OUT));
    REFUSES(tillseal_rksv_algorithm_id_decode(T("R1-AT1"), OUT));
    REFUSES(tillseal_rksv_start_chain_value(T("KASSE-1"), 0, OUT));
    REFUSES(tillseal_rksv_aes_key_checksum(T(AES_KEY), OUT));
    REFUSES(tillseal_rksv_counter_encrypt(T(AES_KEY), P(f), P(&(tillseal_wide){1, 0}), 8, OUT));
    REFUSES(tillseal_rksv_counter_decrypt(T(AES_KEY), P(f), OUT));
    REFUSES(tillseal_rksv_handover_to_json(P(&(tillseal_rksv_handover){T(receipt->jws)}), OUT));
    REFUSES(tillseal_rksv_handover_from_json(P("{}"), 2, OUT));
    REFUSES(tillseal_rksv_key_container_to_json(P(&(tillseal_rksv_key_container){
        U(AES_KEY), P(&(tillseal_rksv_container_entry){T("1"), 0, {P(key.data), key.size}}), 1}), OUT));
    REFUSES(tillseal_rksv_key_container_from_json(P("{}"), 2, OUT));
    REFUSES(tillseal_rksv_export_from_json(P("{}"), 2, OUT));

    REFUSES(tillseal_rksv_export_writer_new(F(append), NULL, OUT));
    GET(writer, tillseal_rksv_export_writer_new(append, NULL, &writer));
    REFUSES(tillseal_rksv_export_writer_begin_group(P(writer), P(&identity->certificates)));
    REFUSES(tillseal_rksv_export_writer_add(P(writer), T(receipt->jws)));
    REFUSES(tillseal_rksv_export_writer_finish(P(writer)));

    REFUSES(tillseal_rksv_signer_new(P(NEW(rksv_signer_callbacks, NULL, F(no_sign), .public_key = {P(key.data), key.size})), OUT));
    REFUSES(tillseal_rksv_signer_from_key(P(SOME_BYTES), 1, OUT));
    REFUSES(tillseal_rksv_signer_identity(P(signer), OUT));
    REFUSES(tillseal_rksv_signer_sign(P(signer), T(payload), 0, OUT));
    REFUSES(tillseal_rksv_signer_from_card(P(own_reader.inserted), NEW(access, U(PIN), .pin_folder = U("pins"),
                                           .terminal_password = U("user")), NEW(pin_marks, NULL, F(no_load), F(no_store)), OUT));
    REFUSES(tillseal_rksv_emulated_card_new(T(PIN), P(SOME_BYTES), 0, OUT));

    REFUSES(tillseal_rksv_register_new(P(NEW(rksv_register_options, T(AES_KEY),
        P(NEW(rksv_device, P(signer), .key_id = U(NULL), .provider = U(NULL))), 1)), OUT));
    REFUSES(tillseal_rksv_register_new_state(P(till), T("KASSE-1"), 8, OUT));
    REFUSES(tillseal_rksv_register_book(P(till), T(state),
                                        P(NEW(rksv_request, .receipt_id = U(NULL), .device = U(NULL))), NOON, OUT));
    REFUSES(tillseal_rksv_register_status(P(till), T(state), NOON, OUT));
    REFUSES(tillseal_rksv_register_key_container(P(till), OUT));
    GET(report, tillseal_verify(receipt->qr, receipt->qr_size, NULL, &report));
    REFUSES(tillseal_rksv_register_take_over(P(till), P(report), 8, 0, OUT));
    REFUSES(tillseal_rksv_register_replay(P(till), T(state), T(receipt->jws), OUT));
    REFUSES(tillseal_rksv_state_acknowledge(T(state), NOON, OUT));
    REFUSES(tillseal_rksv_state_settle(T(state), T("save-copy"), NOON, OUT));
    REFUSES(tillseal_rksv_receipt_paper(P(receipt), OUT));
    REFUSES(tillseal_rksv_state_retire(T(state), T(f->serial), OUT));
    REFUSES(tillseal_rksv_state_begin_new_series(T(state), OUT));
}

#define SALE                                                                                      \
    P(NEW(insika_sale, T("Anna"), .profile = U(NULL), .item_count = 1,                            \
          .items = P(NEW(insika_item, U("Tea"), .quantity = U("1"), .unit = U("l"), .start = U(NULL), \
                         .prices = P(breakfast()->items->prices), .price_count = 1))))

static void insika_calls(void)
{
    const char *noon = "2026-03-02T12:00";
    tillseal_card *card = tim_card();
    tillseal_insika_client *client;
    tillseal_insika_record *record;
    tillseal_insika_export_writer *writer;
    tillseal_insika_info *info;
    char *state;

    GET(client, tillseal_insika_client_connect(card, &client));
    GET(state, tillseal_insika_client_state(client, &state));
    GET(info, tillseal_insika_client_info(client, &info));
    OK(tillseal_insika_client_prepare(client, NEW(insika_order, .sale = breakfast(), .time = noon)));
    GET(record, tillseal_insika_client_sign(client, &record));

    REFUSES(tillseal_insika_sale_encode(SALE, T(noon), TILLSEAL_INSIKA_MODE_P256, 978, OUT));
    REFUSES(tillseal_insika_record_decode(P(&record->stored), OUT));
    REFUSES(tillseal_insika_record_is_signed_by(P(&record->stored), P(info->certificate.data),
                                                info->certificate.size, OUT));
    REFUSES(tillseal_insika_client_connect(P(card), OUT));
    REFUSES(tillseal_insika_client_load(P(card), T(state), OUT));
    REFUSES(tillseal_insika_client_state(P(client), OUT));
#ifdef WITHOUT_HOST
    /* Without a clock there is no default time. */
    REFUSES(tillseal_insika_client_prepare(P(client), P(NEW(insika_order, .sale = SALE, .time = T(noon)))));
#else
    REFUSES(tillseal_insika_client_prepare(P(client), P(NEW(insika_order, .sale = SALE, .time = U(noon)))));
#endif
    REFUSES(tillseal_insika_client_prepare(client, NEW(insika_order, TILLSEAL_INSIKA_ACTIVATE, .time = noon, .pin = T(PIN))));
    REFUSES(tillseal_insika_client_sign(P(client), OUT));
    REFUSES(tillseal_insika_client_recover(P(client), OUT));
    REFUSES(tillseal_insika_client_accept_gap(P(client)));
    REFUSES(tillseal_insika_client_info(P(client), OUT));
    REFUSES(tillseal_insika_client_status(P(client), OUT));
    REFUSES(tillseal_insika_emulated_tim_new(P(NEW(insika_personalisation, T("2026-03-01"), U("DE1"), .pin = U(PIN))),
                                         P(SOME_BYTES), OUT));
    REFUSES(tillseal_insika_emulated_tim_to_json(P(card), OUT));
    REFUSES(tillseal_insika_emulated_tim_from_json(T("{}"), OUT));
    REFUSES(tillseal_insika_emulated_tim_inject(P(card), TILLSEAL_INSIKA_LOSE_ANSWER));
    REFUSES(tillseal_insika_export_writer_new(F(append), NULL, OUT));
    GET(writer, tillseal_insika_export_writer_new(append, NULL, &writer));
    REFUSES(tillseal_insika_export_writer_begin_card(P(writer), T(state)));
    REFUSES(tillseal_insika_export_writer_add(P(writer), P(&record->stored)));
    REFUSES(tillseal_insika_export_writer_finish(P(writer)));
}

#ifndef WITHOUT_HOST
static void rksv_host_calls(void)
{
    reader own_reader = {signature_card(1)};
    tillseal_rksv_signer *signer = signer_in(&own_reader, PIN);
    tillseal_rksv_journal *journal;
    tillseal_rksv_status *status;
    tillseal_audit *audit;

    GET(audit, tillseal_audit_new(NULL, &audit));
    REFUSES(tillseal_audit_add_file(P(audit), T("cafe/dep-export.json")));
    REFUSES(tillseal_verify_files(P((const char *[]){T("cafe/dep-export.json")}), 1, NULL, OUT));
    REFUSES(tillseal_verify_file(T("cafe/dep-export.json"), NULL, OUT));
    REFUSES(tillseal_card_open(T("tim:card"), NULL, OUT));
    REFUSES(tillseal_rksv_signer_open(T("emulated:card"), NULL, OUT));
    REFUSES(tillseal_reset_refused_pins(NEW(access, .pin_folder = U("pins"))));
    REFUSES(tillseal_rksv_aes_key_generate(OUT));

#define DEVICE P(NEW(rksv_device, .spec = U("emulated:card"), .key_id = U(NULL), .provider = U(NULL)))
#define OPTIONS NEW(rksv_journal_options, NEW(access, U(PIN)), U(AES_KEY), .state_folder = U(NULL))
#define SOURCES P(NEW(rksv_sources, P((const char *[]){T("dep.json")}), 1))
    REFUSES(tillseal_rksv_journal_create(T("new"), T("KASSE-1"), P(NEW(rksv_setup, DEVICE, U(AES_KEY), U("1"))),
                                         OPTIONS, OUT));
    REFUSES(tillseal_rksv_journal_open(T("new"), OPTIONS, OUT));
    REFUSES(tillseal_rksv_journal_restore(T("backup"), T("new"), SOURCES, OPTIONS, OUT));
    REFUSES(tillseal_rksv_journal_import(T("new"), SOURCES, P(NEW(rksv_setup, DEVICE, U(AES_KEY))), OPTIONS, OUT));
    GET(journal, tillseal_rksv_journal_create("misused", "KASSE-1",
                                              NEW(rksv_setup, NEW(rksv_device, .software_key = 1)), NULL, &journal));
    REFUSES(tillseal_rksv_journal_book(P(journal), P(NEW(rksv_request, .request_id = U("1"), .record = U("{}"))), OUT));
    REFUSES(tillseal_rksv_journal_receipt(P(journal), U(NULL), OUT));
    REFUSES(tillseal_rksv_journal_look_up(P(journal), T("1"), OUT));
    REFUSES(tillseal_rksv_journal_entries(P(journal), NEW(selection, U("2026"), U("2026")), OUT));
    REFUSES(tillseal_rksv_journal_totals(P(journal), NEW(selection, U("2026"), U("2026")), OUT));
    REFUSES(tillseal_rksv_journal_standing(P(journal), OUT));
    REFUSES(tillseal_rksv_journal_adopt(P(journal)));
    REFUSES(tillseal_rksv_journal_hand_over(P(journal)));
    REFUSES(tillseal_rksv_journal_set_aes_key_file(P(journal), T("aes.key")));
    REFUSES(tillseal_rksv_journal_reset_refused_pins(P(journal)));
    REFUSES(tillseal_rksv_journal_status(P(journal), OUT));
    REFUSES(tillseal_rksv_journal_acknowledge(P(journal)));
    REFUSES(tillseal_rksv_journal_settle(P(journal), T("save-copy")));
#define LOGIN P(NEW(rksv_login, TILLSEAL_RKSV_MODE_TEST, T("123456789"), T("webuser"), T("s3cr3t"), T("ATU87654321"), \
                    U("http://127.0.0.1:1"), U(NULL)))
    REFUSES(tillseal_rksv_finanzonline(P((tillseal_rksv_journal *[]){P(journal)}), 1, LOGIN, OUT));
    REFUSES(tillseal_rksv_finanzonline_ask(TILLSEAL_RKSV_ASK_REGISTER, T("KASSE-1"), LOGIN, OUT));
    REFUSES(tillseal_rksv_journal_aes_key(P(journal), OUT));
    REFUSES(tillseal_rksv_journal_attach_signer(P(journal), U(NULL), P(signer)));
    REFUSES(tillseal_rksv_journal_add_device(P(journal), DEVICE, 0));
    REFUSES(tillseal_rksv_journal_retire_device(P(journal), T("1")));
    REFUSES(tillseal_rksv_journal_export(P(journal), T("out"), NEW(rksv_export_options, U(NULL), U(NULL))));
    REFUSES(tillseal_rksv_journal_backup(P(journal), T("backup")));
    GET(status, tillseal_rksv_journal_status(journal, &status));
    CHECK(status->receipts == 1);
}

static void insika_host_calls(void)
{
    tillseal_insika_journal *journal;

    REFUSES(tillseal_insika_journal_create(T("new"), NEW(insika_journal_options, .spec = U("tim:card"),
                                                         .time_zone = U(NULL), .state_folder = U(NULL)), OUT));
    REFUSES(tillseal_insika_journal_restore(T("backup"), T("new"), NULL, OUT));
    REFUSES(tillseal_insika_journal_open(T("new"), NULL, OUT));
    GET(journal, tillseal_insika_journal_create("misused.tim", NEW(insika_journal_options, tim_card()), &journal));
    REFUSES(tillseal_insika_journal_sign(P(journal), P(NEW(insika_order, .sale = SALE, .request_id = U("1"))), OUT));
    REFUSES(tillseal_insika_journal_repair(P(journal), OUT));
    REFUSES(tillseal_insika_journal_record(P(journal), 0, 1, OUT));
    REFUSES(tillseal_insika_journal_look_up(P(journal), T("1"), OUT));
    REFUSES(tillseal_insika_journal_entries(P(journal), NEW(selection, U("2026"), U("2026")), OUT));
    REFUSES(tillseal_insika_journal_totals(P(journal), NEW(selection, U("2026"), U("2026")), OUT));
    REFUSES(tillseal_insika_journal_standing(P(journal), OUT));
    REFUSES(tillseal_insika_journal_adopt(P(journal)));
    REFUSES(tillseal_insika_journal_hand_over(P(journal)));
    REFUSES(tillseal_insika_journal_backup(P(journal), T("backup")));
    REFUSES(tillseal_insika_journal_set_time_zone(P(journal), T("Europe/Berlin")));
    REFUSES(tillseal_insika_journal_accept_gap(P(journal)));
    REFUSES(tillseal_insika_journal_info(P(journal), OUT));
    REFUSES(tillseal_insika_journal_status(P(journal), OUT));
    REFUSES(tillseal_insika_journal_export(P(journal), T("out.xml"), U(NULL), U(NULL)));
}

void sicct_calls(void)
{
    const char *address = getenv("PLAIN_TERMINAL");
    tillseal_sicct_client *terminal;

    REFUSES(tillseal_sicct_client_new(T(address), NULL, OUT));
    GET(terminal, tillseal_sicct_client_new(address, NULL, &terminal));
    REFUSES(tillseal_sicct_client_connect(P(terminal)));
    REFUSES(tillseal_sicct_client_slot(P(terminal), 1, OUT));
    REFUSES(tillseal_sicct_client_status(P(terminal), OUT));
    REFUSES(tillseal_sicct_client_show(P(terminal), T("Hello"), 0));
    REFUSES(tillseal_sicct_client_send(P(terminal), 0, P(SOME_BYTES), 4, OUT));
    REFUSES(tillseal_sicct_client_next_event(P(terminal), 0, OUT));
    REFUSES(tillseal_sicct_discover(T(getenv("DISCOVERY")), 0, OUT));
    REFUSES(tillseal_sicct_client_pair(P(terminal), T("Pair?"), OUT));
    REFUSES(tillseal_sicct_client_check_pairing(P(terminal), P(SOME_BYTES)));
    REFUSES(tillseal_sicct_client_join_pairing(P(terminal), P(SOME_BYTES)));
}
#endif

const test misuse_tests[] = {
    TEST(general_calls),
    TEST(rksv_calls),
    TEST(insika_calls),
#ifndef WITHOUT_HOST
    TEST(rksv_host_calls),
    TEST(insika_host_calls),
#endif
    {NULL, NULL},
};
