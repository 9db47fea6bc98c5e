/* The RKSV register whose state the till keeps. */

#include "check.h"

static tillseal_rksv_booking *sell(tillseal_rksv_register *till, const char *state, tillseal_int64 cents,
                                   tillseal_int64 now)
{
    tillseal_rksv_booking *booking;
    GET(booking, tillseal_rksv_register_book(till, state, NEW(rksv_request, .amounts = {cents}), now, &booking));
    return booking;
}

static tillseal_report *audit(tillseal_rksv_register *till, tillseal_rksv_booking **bookings, size_t count,
                              const char *earlier)
{
    memory_file dep = {{0}};
    tillseal_rksv_export_writer *writer;
    tillseal_rksv_status *status;
    tillseal_report *report;
    char *keys;

    GET(status, tillseal_rksv_register_status(till, bookings[0]->state, NOON, &status));
    GET(writer, tillseal_rksv_export_writer_new(append, &dep, &writer));
    OK(tillseal_rksv_export_writer_begin_group(writer, &status->devices[0]->certificates));
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < bookings[i]->receipt_count; j++)
            OK(tillseal_rksv_export_writer_add(writer, bookings[i]->receipts[j]->jws));
    OK(tillseal_rksv_export_writer_finish(writer));
    MISUSE(tillseal_rksv_export_writer_add(writer, "more"), "argument.finished");
    GET(keys, tillseal_rksv_register_key_container(till, &keys));
    GET(report, tillseal_verify(dep.text, dep.size, NEW(audit_options, bytes_of(keys), .state = earlier,
                                                        .needs_state = 1, .now = -1), &report));
    return report;
}

static void sales_go_on_through_an_outage_and_verify(void)
{
    reader own_reader = {signature_card(1)};
    tillseal_rksv_register *till = register_of(signer_in(&own_reader, PIN));
    tillseal_rksv_booking *made[4] = {start(till)};
    tillseal_rksv_status *status;

    CHECK(made[0]->requested->purposes == TILLSEAL_RKSV_PURPOSE_START);
    SAME(made[0]->requested->fields.time, "2026-03-02T12:00:00");
    made[1] = sell(till, made[0]->state, 1250, NOON + 1);
    CHECK(strstr(made[1]->requested->qr, "_12,50_0,00_") != NULL);
    SAME(made[1]->requested->print_words, "");

    own_reader.unplugged = 1;
    made[2] = sell(till, made[1]->state, 300, NOON + 2);
    CHECK(made[2]->requested->signature.data == NULL && made[2]->failure_count == 1);
    SAME(made[2]->requested->print_words, "Sicherheitseinrichtung ausgefallen\n");
    SAME(made[2]->failures[0]->code, "signer.unreachable");
    GET(status, tillseal_rksv_register_status(till, made[2]->state, NOON + 2, &status));
    SAME(status->outage_since, "2026-03-02T12:00:02");

    own_reader.unplugged = 0;
    made[3] = sell(till, made[2]->state, 50, NOON + 3);
    CHECK(made[3]->receipt_count == 2 && made[3]->receipts[1] == made[3]->requested);
    CHECK(made[3]->receipts[0]->purposes == TILLSEAL_RKSV_PURPOSE_COLLECTIVE);

    tillseal_report *report = audit(till, made, 2, NULL);
    report = audit(till, made + 2, 2, report->state);
    CHECK(report->verdict == TILLSEAL_VERDICT_VALID && report->turnover_cents->value == 1600);
}

static void each_type_of_request_gives_its_kind_of_receipt(void)
{
    static const int cases[][4] = {
        /* The type, the cents, the kind and the purposes. */
        {TILLSEAL_RKSV_CANCELLATION, -100, TILLSEAL_RKSV_KIND_CANCELLATION, 0},
        {TILLSEAL_RKSV_TRAINING, 100, TILLSEAL_RKSV_KIND_TRAINING, 0},
        {TILLSEAL_RKSV_NULL, 0, TILLSEAL_RKSV_KIND_NULL, 0},
        {TILLSEAL_RKSV_MONTHLY, 0, TILLSEAL_RKSV_KIND_NULL, TILLSEAL_RKSV_PURPOSE_MONTHLY},
        {TILLSEAL_RKSV_YEARLY, 0, TILLSEAL_RKSV_KIND_NULL, TILLSEAL_RKSV_PURPOSE_YEARLY},
        {TILLSEAL_RKSV_CLOSING, 0, TILLSEAL_RKSV_KIND_NULL, TILLSEAL_RKSV_PURPOSE_CLOSING},
    };
    reader own_reader = {signature_card(1)};
    tillseal_rksv_register *till = register_of(signer_in(&own_reader, PIN));
    const char *state = start(till)->state;
    tillseal_rksv_booking *made;

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        GET(made, tillseal_rksv_register_book(till, state, NEW(rksv_request, cases[i][0], {cases[i][1]}), NOON, &made));
        CHECK(made->requested->payload->kind == cases[i][2]);
        CHECK((made->requested->purposes & cases[i][3]) == cases[i][3]);
    }
    FAILS(tillseal_rksv_register_book(till, made->state, NEW(rksv_request, 0), NOON, &made), "register.closed");
    MISUSE(tillseal_rksv_register_book(till, state, NEW(rksv_request, TILLSEAL_RKSV_NULL, {1}), NOON, &made),
           "argument.value");
    MISUSE(tillseal_rksv_register_book(till, state, NEW(rksv_request, .request_id = "1"), NOON, &made),
           "argument.value");

    FAILS(tillseal_rksv_register_book(till, state, NEW(rksv_request, 0), NOON - DAY, &made), "register.clock");
    GET(made, tillseal_rksv_register_book(till, state, NEW(rksv_request, .clock = TILLSEAL_RKSV_CLOCK_HOLD),
                                          NOON - DAY, &made));
    CHECK(made->requested->time_held);
}

static void a_wrong_pin_is_sent_once_even_across_a_restart(void)
{
    reader own_reader = {signature_card(1)};
    const char *state = start(register_of(signer_in(&own_reader, PIN)))->state;
    tillseal_rksv_booking *made;

    own_reader.pins_sent = 0;
    made = sell(register_of(signer_in(&own_reader, "654321")), state, 1, NOON);
    SAME(made->failures[0]->code, "signer.wrong_pin");
    made = sell(register_of(signer_in(&own_reader, "654321")), state, 1, NOON);
    SAME(made->failures[0]->code, "signer.pin_withheld");
    CHECK(made->failures[0]->is_fault && own_reader.pins_sent == 1);
    /* Tills store this number, so no release may change it. */
    CHECK(own_reader.mark == 0x2002);
    CHECK(strstr(made->failures[0]->message, "Tries left: 2") != NULL);

    own_reader.mark = 0;
    CHECK(sell(register_of(signer_in(&own_reader, PIN)), state, 1, NOON)->failure_count == 0);
}

typedef struct {
    tillseal_rksv_signer *signer;
    int status;
} own_device;

static int sign(void *context, const tillseal_rksv_payload *payload, unsigned char *signature)
{
    own_device *device = context;
    return device->status != 0 ? device->status : tillseal_rksv_signer_sign(device->signer, payload->text, 0, signature);
}

static int is_used(void *context, const char *receipt_id)
{
    return strcmp(receipt_id, "unknown") == 0 ? -1 : strcmp(receipt_id, "old") == 0;
}

static void a_till_may_bring_its_own_signer_and_numbers(void)
{
    tillseal_bytes key = read_file("key.pem");
    own_device device = {NULL, 0};
    tillseal_rksv_identity *identity;
    tillseal_rksv_signer *signer;
    tillseal_rksv_register *till;
    tillseal_rksv_booking *made;

    GET(device.signer, tillseal_rksv_signer_from_key(key.data, key.size, &device.signer));
    GET(identity, tillseal_rksv_signer_identity(device.signer, &identity));
    GET(signer, tillseal_rksv_signer_new(NEW(rksv_signer_callbacks, &device, sign, .public_key = identity->public_key),
                                         &signer));
    GET(till, tillseal_rksv_register_new(NEW(rksv_register_options, AES_KEY,
                                             NEW(rksv_device, signer, .key_id = "U:ATU12345678-K1"), 1, is_used), &till));
    made = start(till);
    SAME(made->requested->fields.algorithm, "R1-AT0");
    CHECK(audit(till, &made, 1, NULL)->verdict == TILLSEAL_VERDICT_VALID);

    const char *state = made->state;
    FAILS(tillseal_rksv_register_book(till, state, NEW(rksv_request, .receipt_id = "old"), NOON, &made),
          "register.number_used");
    FAILS(tillseal_rksv_register_book(till, state, NEW(rksv_request, .receipt_id = "unknown"), NOON, &made),
          "register.lookup");
    GET(made, tillseal_rksv_register_book(till, state, NEW(rksv_request, .receipt_id = "new"), NOON, &made));
    SAME(made->requested->fields.receipt_id, "new");

    device.status = TILLSEAL_SIGNER_PIN_BLOCKED;
    SAME(sell(till, state, 1, NOON)->failures[0]->code, "signer.pin_blocked");
    device.status = TILLSEAL_SIGNER_UNREACHABLE;
    made = sell(till, state, 1, NOON);
    CHECK(equal(made->failures[0]->code, "signer.unreachable") && !made->failures[0]->is_fault);
    device.status = -1;
    made = sell(till, state, 1, NOON);
    CHECK(made->requested->signature.data == NULL && made->failures[0]->is_fault);
}

/* SEQUENCE { INTEGER r, INTEGER s }, as in SEC 1, C.5. With a status it is cut short. */
static int sign_der(void *context, const tillseal_rksv_payload *payload, unsigned char *der, size_t *size)
{
    own_device *device = context;
    unsigned char plain[64], *end = der + 2;

    CHECK(*size >= 72);
    OK(tillseal_rksv_signer_sign(device->signer, payload->text, 0, plain));
    for (const unsigned char *number = plain; number < plain + 64; number += 32) {
        int zeros = 0;
        while (number[zeros] == 0)
            zeros++;
        *end++ = 0x02;
        *end++ = 32 - zeros + (number[zeros] >> 7);
        if (number[zeros] >> 7)
            *end++ = 0;
        end = (unsigned char *)memcpy(end, number + zeros, 32 - zeros) + 32 - zeros;
    }
    der[0] = 0x30;
    der[1] = end - der - 2;
    *size = end - der - device->status;
    return 0;
}

static void a_signer_may_give_der_and_malformed_der_is_a_fault(void)
{
    tillseal_bytes key = read_file("key.pem");
    own_device device = {NULL, 0};
    tillseal_rksv_signer *signer;
    tillseal_rksv_register *till;
    tillseal_rksv_booking *made[2];

    GET(device.signer, tillseal_rksv_signer_from_key(key.data, key.size, &device.signer));
    GET(signer, tillseal_rksv_signer_new(NEW(rksv_signer_callbacks, &device, .public_key = read_file("public.der"),
                                             .sign_der = sign_der), &signer));
    GET(till, tillseal_rksv_register_new(NEW(rksv_register_options, AES_KEY,
                                             NEW(rksv_device, signer, .key_id = "U:ATU12345678-K1"), 1), &till));
    made[0] = start(till);
    made[1] = sell(till, made[0]->state, 1, NOON);
    CHECK(made[1]->failure_count == 0 && audit(till, made, 2, NULL)->verdict == TILLSEAL_VERDICT_VALID);
    device.status = 1;
    CHECK(sell(till, made[1]->state, 1, NOON)->failures[0]->is_fault);
}

static void a_register_starts_with_a_dead_card_and_falls_back_on_the_next(void)
{
    reader first = {signature_card(1)}, second = {signature_card(2)};
    tillseal_rksv_signer *signer = signer_in(&first, PIN);
    const tillseal_rksv_booking *before = start(register_of(signer));
    tillseal_rksv_identity *identity;
    tillseal_rksv_register *till;
    tillseal_rksv_booking *made;
    char *retired;

    GET(identity, tillseal_rksv_signer_identity(signer, &identity));
    first.unplugged = 1;
    tillseal_rksv_device devices[] = {*NEW(rksv_device, signer), *NEW(rksv_device, signer_in(&second, PIN))};
    FAILS(tillseal_rksv_register_new(NEW(rksv_register_options, AES_KEY, devices, 2), &till), "signer.unreachable");
    devices[0].certificates = identity->certificates.own;
    devices[0].provider = identity->provider;
    GET(till, tillseal_rksv_register_new(NEW(rksv_register_options, AES_KEY, devices, 2), &till));
    made = sell(till, before->state, 1, NOON);
    CHECK(made->requested->signature.size == 64 && made->failure_count == 1);
    SAME(made->failures[0]->device, before->requested->fields.serial);

    GET(retired, tillseal_rksv_state_retire(made->state, made->failures[0]->device, &retired));
    FAILS(tillseal_rksv_register_book(till, retired, NEW(rksv_request, 0), NOON, &made), "register.device");
    MISUSE(tillseal_rksv_register_book(till, before->state, NEW(rksv_request, .receipt_id = "1"), NOON, &made),
           "argument.value");
}

static void a_lost_state_comes_back_from_receipts_or_an_export(void)
{
    reader own_reader = {signature_card(1)};
    tillseal_rksv_register *till = register_of(signer_in(&own_reader, PIN));
    tillseal_rksv_booking *made[3] = {start(till)};
    char *states[3];

    made[1] = sell(till, made[0]->state, 700, NOON);
    GET(states[0], tillseal_rksv_register_replay(till, made[0]->state, made[1]->requested->jws, &states[0]));
    GET(states[1], tillseal_rksv_register_take_over(till, audit(till, made, 2, NULL), 8, 0, &states[1]));
    GET(states[2], tillseal_rksv_state_begin_new_series(made[1]->state, &states[2]));
    for (size_t i = 0; i < 3; i++) {
        made[2] = sell(till, states[i], 30, NOON);
        tillseal_report *report = audit(till, made, 3, NULL);
        CHECK(report->verdict == TILLSEAL_VERDICT_VALID && report->turnover_cents->value == 730);
    }
}

static void the_check_of_a_yearly_receipt_is_due_until_it_is_acknowledged(void)
{
    const tillseal_int64 next_year = NOON + 320 * DAY;
    reader own_reader = {signature_card(1)};
    tillseal_rksv_register *till = register_of(signer_in(&own_reader, PIN));
    tillseal_rksv_booking *made = sell(till, start(till)->state, 1, NOON);
    const char *before = made->state;
    tillseal_rksv_status *status;
    char *state;

    GET(made, tillseal_rksv_register_book(till, before, NEW(rksv_request, TILLSEAL_RKSV_NULL,
                                          .clock = TILLSEAL_RKSV_CLOCK_CONFIRM), next_year, &made));
    CHECK(made->due_count == 1);
    SAME(made->due[0]->code, "check-yearly-receipt");
    GET(state, tillseal_rksv_state_acknowledge(made->state, next_year, &state));
    GET(status, tillseal_rksv_register_status(till, state, next_year, &status));
    CHECK(status->due_count == 0 && status->receipts == 3);
}

static void a_qr_code_has_its_finder_pattern_inside_the_quiet_zone(void)
{
    reader own_reader = {signature_card(1)};
    const tillseal_rksv_receipt *receipt = start(register_of(signer_in(&own_reader, PIN)))->requested;
    tillseal_rksv_qr_code *code;

    GET(code, tillseal_rksv_receipt_qr_code(receipt, &code));
    CHECK(memcmp(code->modules + 6 * code->side, "\0\0\0\0\1\0\1\1\1\0\1\0", 12) == 0);
    /* The one module that is always dark lies in column 8, and tells a mirrored code. */
    CHECK(code->modules[(code->side - 4 - 8) * code->side + 4 + 8] == 1);
    CHECK(memcmp(code->png.data, "\x89PNG", 4) == 0 && strstr(code->svg, "<svg") != NULL);
    CHECK(code->escpos.size > receipt->qr_size);
}

static void an_export_that_lost_a_piece_does_not_finish(void)
{
    memory_file full = {.size = sizeof full.text - 1};
    tillseal_rksv_export_writer *writer;

    GET(writer, tillseal_rksv_export_writer_new(append, &full, &writer));
    FAILS(tillseal_rksv_export_writer_add(writer, "a.b.c"), "output.write");
    full.size = 0;
    FAILS(tillseal_rksv_export_writer_finish(writer), "output.write");
}

const test register_tests[] = {
    TEST(sales_go_on_through_an_outage_and_verify),
    TEST(each_type_of_request_gives_its_kind_of_receipt),
    TEST(a_wrong_pin_is_sent_once_even_across_a_restart),
    TEST(a_till_may_bring_its_own_signer_and_numbers),
    TEST(a_signer_may_give_der_and_malformed_der_is_a_fault),
    TEST(a_register_starts_with_a_dead_card_and_falls_back_on_the_next),
    TEST(a_lost_state_comes_back_from_receipts_or_an_export),
    TEST(the_check_of_a_yearly_receipt_is_due_until_it_is_acknowledged),
    TEST(a_qr_code_has_its_finder_pattern_inside_the_quiet_zone),
    TEST(an_export_that_lost_a_piece_does_not_finish),
    {NULL, NULL},
};
