/* Reading the journals of both standards. */

#include "check.h"

static tillseal_int64 present(void *now)
{
    return *(tillseal_int64 *)now;
}

static void a_register_gives_its_receipts_page_by_page_and_the_sums_of_a_day(void)
{
    tillseal_int64 now = NOON;
    tillseal_selection *selection = NEW(selection, .limit = 3, .newest_first = 1);
    const tillseal_rksv_request *requests[] = {
        NEW(rksv_request, .amounts = {1000, 250}, .request_id = "r", .record = "{\"table\":4}"),
        NEW(rksv_request, TILLSEAL_RKSV_CANCELLATION, .amounts = {-300}),
        NEW(rksv_request, .amounts = {7}, .receipt_id = "next day"),
    };
    tillseal_rksv_journal *journal;
    tillseal_rksv_booking *made;
    tillseal_rksv_page *page;
    tillseal_rksv_totals *totals;

    GET(journal, tillseal_rksv_journal_create("read", "K", NEW(rksv_setup, NEW(rksv_device, .software_key = 1)),
                                              NEW(rksv_journal_options, .clock = present, .context = &now), &journal));
    for (int i = 0; i < 3; i++) {
        now = NOON + i / 2 * DAY;
        GET(made, tillseal_rksv_journal_book(journal, requests[i], &made));
    }
    GET(page, tillseal_rksv_journal_entries(journal, selection, &page));
    CHECK(page->entry_count == 3 && page->entries[1]->kind == TILLSEAL_RKSV_KIND_CANCELLATION);
    SAME(page->entries[0]->jws, made->requested->jws);
    SAME(page->entries[2]->record, "{\"table\":4}");
    CHECK(page->entries[2]->amounts[TILLSEAL_RKSV_RATE_REDUCED_1] == 250 && page->entries[1]->request_id == NULL);
    selection->next = page->next;
    GET(page, tillseal_rksv_journal_entries(journal, selection, &page));
    CHECK(page->entry_count == 1 && page->next == 0 && page->entries[0]->purposes == TILLSEAL_RKSV_PURPOSE_START);

    GET(totals, tillseal_rksv_journal_totals(journal, NEW(selection, "2026-03-02", "2026-03-02"), &totals));
    CHECK(totals->receipts == 3 && totals->null_receipts == 1 && totals->turnover->total_cents.value == 950);
    CHECK(totals->sales->cents[TILLSEAL_RKSV_RATE_NORMAL].value == 1000 && totals->cancellations->count == 1);
    GET(totals, tillseal_rksv_journal_totals(journal, NEW(selection, .from_receipt_id = "next day"), &totals));
    CHECK(totals->turnover->total_cents.value == 7 && equal(totals->last_receipt_id, "next day"));
    FAILS(tillseal_rksv_journal_totals(journal, NEW(selection, "2026-13"), &totals), "input.time");
    MISUSE(tillseal_rksv_journal_totals(journal, NEW(selection, .from_number = 2), &totals), "argument.value");
    MISUSE(tillseal_rksv_journal_totals(journal, NEW(selection, .from_position = -1), &totals), "argument.value");
}

static void a_tims_journal_is_restored_with_later_records_and_adds_them_up(void)
{
    const char *later[] = {"later.xml"};
    tillseal_card *card = tim_card();
    tillseal_insika_journal *journal;
    tillseal_insika_record *record;
    tillseal_insika_page *page;
    tillseal_insika_totals *totals;

    GET(journal, tillseal_insika_journal_create("read.tim", NEW(insika_journal_options, card), &journal));
    GET(record, tillseal_insika_journal_sign(journal, NEW(insika_order, .sale = breakfast(), .time = "2026-03-02T12:00",
                                                          .request_id = "first"), &record));
    OK(tillseal_insika_journal_backup(journal, "read.backup"));
    GET(record, tillseal_insika_journal_sign(journal, NEW(insika_order, .sale = breakfast(), .time = "2026-03-03T12:00"), &record));
    GET(record, tillseal_insika_journal_sign(journal, NEW(insika_order, TILLSEAL_INSIKA_REPORT, .time = "2026-03-03T20:00"), &record));
    OK(tillseal_insika_journal_export(journal, later[0], NULL, NULL));
    GET(journal, tillseal_insika_journal_restore("read.backup", "restored.tim",
                                                 NEW(insika_journal_options, card, .later = later, .later_count = 1), &journal));

    GET(page, tillseal_insika_journal_entries(journal, NEW(selection, .sequence = TILLSEAL_INSIKA_TRANSACTIONS), &page));
    CHECK(page->entry_count == 2 && page->entries[1]->record->sequence == 2 && equal(page->entries[0]->request_id, "first"));
    GET(totals, tillseal_insika_journal_totals(journal, NEW(selection, "2026-03", "2026-03"), &totals));
    CHECK(totals->reports == 1 && totals->last_number == 2 && totals->turnover->total_cents.value == 2 * (640 + 107));
    CHECK(totals->rate_count == 2 && totals->rates[1]->rate == 700 && totals->rates[1]->vat_cents.value == 2 * 7);
    MISUSE(tillseal_insika_journal_totals(journal, NEW(selection, .from_receipt_id = "2"), &totals), "argument.value");
}

static void an_error_has_its_kind_its_position_and_its_advice(void)
{
    tillseal_rksv_journal *journal;
    tillseal_rksv_booking *made;

    GET(journal, tillseal_rksv_journal_create("parts", "K", NEW(rksv_setup, NEW(rksv_device, .software_key = 1)), NULL, &journal));
    OK(tillseal_set_language("de"));
    FAILS(tillseal_rksv_journal_book(journal, NEW(rksv_request, .amounts = {1}, .record = "{\n \"a\": ?}"), &made), "journal.record");
    OK(tillseal_set_language("en"));
    const tillseal_position *at = tillseal_error_position();
    CHECK(equal(at->file, "parts") && at->line == 2 && at->column == 7 && at->byte == -1 && at->entry == -1);
    SAME(tillseal_error_kind(), "journal");
    SAME(strstr(tillseal_error_message(), tillseal_error_advice()), tillseal_error_advice());
    CHECK(strstr(tillseal_error_message(), "Zeile 2") && strstr(tillseal_error_advice(), " Sie "));
}

const test reading_tests[] = {
    TEST(a_register_gives_its_receipts_page_by_page_and_the_sums_of_a_day),
    TEST(a_tims_journal_is_restored_with_later_records_and_adds_them_up),
    TEST(an_error_has_its_kind_its_position_and_its_advice),
    {NULL, NULL},
};
