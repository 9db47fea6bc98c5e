/* A TIM's client, whose state the till keeps. */

#include "check.h"

#define SALE NEW(insika_order, .sale = breakfast(), .time = "2026-03-02T12:00")

static tillseal_insika_record *sign(tillseal_insika_client *client, const tillseal_insika_order *order)
{
    tillseal_insika_record *record;
    OK(tillseal_insika_client_prepare(client, order));
    GET(record, tillseal_insika_client_sign(client, &record));
    return record;
}

static void bookings_and_a_report_verify_as_an_export(void)
{
    tillseal_card *card = tim_card();
    tillseal_insika_client *client;
    tillseal_insika_export_writer *writer;
    tillseal_insika_info *info;
    tillseal_insika_record *made[3];
    tillseal_report *report;
    memory_file xml = {{0}};
    char *state;

    GET(client, tillseal_insika_client_connect(card, &client));
    made[0] = sign(client, SALE);
    OK(tillseal_insika_emulated_tim_inject(card, TILLSEAL_INSIKA_LOSE_ANSWER));
    made[1] = sign(client, SALE);
    made[2] = sign(client, NEW(insika_order, TILLSEAL_INSIKA_REPORT, .time = "2026-03-02T20:00"));
    /* 6.40 * 19 / 119 and 1.07 * 7 / 107. */
    CHECK(made[0]->turnovers[0]->vat.value == 102 && made[0]->turnovers[1]->vat.value == 7);
    CHECK(made[1]->sequence == 2 && made[2]->stored.is_report && made[2]->turnovers[0]->turnover.value == 1280);

    GET(state, tillseal_insika_client_state(client, &state));
    GET(writer, tillseal_insika_export_writer_new(append, &xml, &writer));
    OK(tillseal_insika_export_writer_begin_card(writer, state));
    for (size_t i = 0; i < 3; i++)
        OK(tillseal_insika_export_writer_add(writer, &made[i]->stored));
    OK(tillseal_insika_export_writer_finish(writer));
    GET(info, tillseal_insika_client_info(client, &info));
    GET(report, tillseal_verify(xml.text, xml.size, NEW(audit_options, .certificates = &info->certificate,
                                                        .certificate_count = 1, .now = -1), &report));
    CHECK(report->verdict == TILLSEAL_VERDICT_VALID && report->kind == TILLSEAL_INPUT_INSIKA && report->receipts == 3);
    const tillseal_card_use *used = report->summary->cards[0];
    CHECK(equal(used->tim, info->tim) && used->transactions->last == 2 && used->reported_cents->value == 2 * 747);
    CHECK(report->summary->counts->bookings == 2 && report->summary->start == NULL);
}

static void after_a_crash_the_record_is_recovered_and_not_signed_again(void)
{
    tillseal_card *card = tim_card();
    tillseal_insika_client *client;
    tillseal_insika_record *lost, *found;
    char *stored;

    GET(client, tillseal_insika_client_connect(card, &client));
    OK(tillseal_insika_client_prepare(client, SALE));
    GET(stored, tillseal_insika_client_state(client, &stored));
    GET(lost, tillseal_insika_client_sign(client, &lost));

    GET(client, tillseal_insika_client_load(card, stored, &client));
    FAILS(tillseal_insika_client_prepare(client, SALE), "tim.order");
    GET(found, tillseal_insika_client_recover(client, &found));
    CHECK(found->sequence == 1 && memcmp(found->signature.data, lost->signature.data, 64) == 0);
    OK(tillseal_insika_client_recover(client, &found));
    CHECK(found == NULL && sign(client, SALE)->sequence == 2);
}

static void a_number_that_another_till_used_needs_an_accepted_gap(void)
{
    reader own_reader = {tim_card()};
    tillseal_card *card = card_in(&own_reader);
    tillseal_insika_client *client, *other;
    tillseal_insika_record *record;

    GET(client, tillseal_insika_client_connect(card, &client));
    GET(other, tillseal_insika_client_connect(card, &other));
    sign(other, SALE);
    OK(tillseal_insika_client_prepare(client, SALE));
    FAILS(tillseal_insika_client_sign(client, &record), "tim.foreign_number");
    OK(tillseal_insika_client_accept_gap(client));
    CHECK(sign(client, SALE)->sequence == 2);
    MISUSE(tillseal_insika_emulated_tim_inject(card, TILLSEAL_INSIKA_LOSE_ANSWER), "argument.value");
}

const test insika_tests[] = {
    TEST(bookings_and_a_report_verify_as_an_export),
    TEST(after_a_crash_the_record_is_recovered_and_not_signed_again),
    TEST(a_number_that_another_till_used_needs_an_accepted_gap),
    {NULL, NULL},
};
