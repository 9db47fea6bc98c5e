/* Audits. The figures for the cafe are those of examples/README.md. */

#include "check.h"

static void sum_row(void *sum, const tillseal_fields *row)
{
    for (size_t i = 0; i < row->count; i++)
        if (strcmp(row->items[i].name, "position") == 0)
            *(tillseal_int64 *)sum += row->items[i].integer.value;
}

static void an_export_may_arrive_in_pieces(void)
{
    tillseal_bytes dep = read_file("cafe/dep-export.json");
    tillseal_int64 positions = 0;
    tillseal_report *report, *again;
    tillseal_audit *audit;
    char *text;

    GET(audit, tillseal_audit_new(NEW(audit_options, read_file("cafe/keys.json"), .on_row = sum_row,
                                      .context = &positions, .now = -1), &audit));
    for (size_t at = 0; at < dep.size; at += 1000)
        OK(tillseal_audit_push(audit, dep.data + at, dep.size - at < 1000 ? dep.size - at : 1000));
    GET(report, tillseal_audit_finish(audit, &report));
    CHECK(report->verdict == TILLSEAL_VERDICT_VALID && report->kind == TILLSEAL_INPUT_RKSV_EXPORT);
    CHECK(report->receipts == 378 && report->turnover_cents->value == 867410 && report->state == NULL);
    CHECK(positions == 378 * 379 / 2);

    const tillseal_summary *summary = report->summary;
    const tillseal_counts *counts = summary->counts;
    tillseal_int64 cents = 0;
    for (size_t month = 0; month < summary->month_count; month++)
        for (size_t rate = 0; rate < summary->months[month]->rate_count; rate++)
            cents += summary->months[month]->cents[rate].value;
    CHECK(cents == 867410 && equal(summary->months[0]->month, "2024-11") && equal(summary->registers[0], "CAFE-01"));
    CHECK(counts->standard + counts->cancellation + counts->training + counts->null_receipts == 378);
    CHECK(summary->all_outages == 1 && summary->outages[0]->receipts == 378 - counts->good_signatures);
    CHECK(summary->card_count == 0 && equal(summary->last_receipt->id, "378"));
    MISUSE(tillseal_audit_push(audit, " ", 1), "argument.finished");
    MISUSE(tillseal_audit_finish(audit, &again), "argument.finished");

    GET(text, tillseal_report_render(report, TILLSEAL_RENDER_TEXT, &text));
    CHECK(strstr(text, "8,674.10") != NULL);
    GET(text, tillseal_report_render(report, TILLSEAL_RENDER_JSON, &text));
    CHECK(strstr(text, "\"turnover_cents\":867410") != NULL);
    GET(text, tillseal_report_render(report, TILLSEAL_RENDER_HTML, &text));
    CHECK(strstr(text, "</html>") != NULL);
}

static void without_keys_the_verdict_is_incomplete(void)
{
    tillseal_bytes printed = read_file("cafe/printed.txt");
    tillseal_report *report;
    int not_run = 0;

    GET(report, tillseal_verify(printed.data, printed.size, NULL, &report));
    CHECK(report->verdict == TILLSEAL_VERDICT_INCOMPLETE && report->kind == TILLSEAL_INPUT_RKSV_CODES);
    for (size_t i = 0; i < report->finding_count; i++)
        not_run += report->findings[i]->incomplete;
    CHECK(report->turnover_cents == NULL && not_run > 0);
    FAILS(tillseal_verify("Dear Sir", 8, NULL, &report), "input.unrecognised");
}

#ifndef WITHOUT_HOST
static void findings_name_their_receipts_and_errors_their_file(void)
{
    const tillseal_audit_options *options = NEW(audit_options, .keys_file = "cafe/keys.json", .now = -1);
    tillseal_report *report;
    tillseal_audit *audit;

    GET(audit, tillseal_audit_new(options, &audit));
    OK(tillseal_audit_add_file(audit, "cafe/dep-export-tampered.json"));
    GET(report, tillseal_audit_finish(audit, &report));
    CHECK(report->verdict == TILLSEAL_VERDICT_INVALID && report->finding_count == 2);
    CHECK(report->findings[0]->receipt == 117 && report->findings[1]->receipt == 330);
    CHECK(report->findings[0]->severity == TILLSEAL_SEVERITY_ERROR && report->findings[0]->count == 1);
    CHECK(strstr(report->findings[0]->rule, "RKSV") != NULL && report->findings[0]->receipt_id != NULL);
    const tillseal_affected *forged = report->findings[1]->affected[0];
    CHECK(report->findings[1]->affected_count == 1 && forged->first->position == 330 && !forged->last);
    CHECK(strcmp(forged->first->receipt_id, report->findings[1]->receipt_id) == 0 && strlen(forged->first->time) == 19);
    CHECK(report->findings[1]->position_count == 1 && report->findings[1]->positions[0].last == 330);

    FAILS(tillseal_verify_file("absent.json", options, &report), "input.read");
    CHECK(strstr(tillseal_error_message(), "absent.json") != NULL);

    GET(audit, tillseal_audit_new(options, &audit));
    OK(tillseal_audit_add_file(audit, "cafe/dep-export.json"));
    FAILS(tillseal_audit_add_file(audit, "absent.json"), "input.read");
    FAILS(tillseal_audit_finish(audit, &report), "input.abandoned");
}

static void every_input_is_listed_and_one_that_was_not_read_is_not_valid(void)
{
    const char *paths[] = {"cafe/dep-export.json", "2026.json"};
    const tillseal_bytes keys[] = {read_file("cafe/keys.json"), bytes_of(AES_KEY)};
    const tillseal_audit_options *options = NEW(audit_options, .key_files = keys, .key_file_count = 2, .now = -1);
    tillseal_report *report;

    CHECK(fclose(fopen(paths[1], "w")) == 0);
    GET(report, tillseal_verify_files(paths, 2, options, &report));
    CHECK(report->verdict == TILLSEAL_VERDICT_INCOMPLETE && report->input_count == 4);
    CHECK(report->turnover_cents->value == 867410 && report->summary->key_count == 1 && report->summary->keys[0]->vouched);
    SAME(report->summary->keys[0]->basis, "user");
    SAME(report->inputs[1]->used_as, "unreadable");
    SAME(report->inputs[1]->sha256, "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
    SAME(report->inputs[3]->path, "options.key_files[1]");
}
#endif

const test verify_tests[] = {
    TEST(an_export_may_arrive_in_pieces),
    TEST(without_keys_the_verdict_is_incomplete),
#ifndef WITHOUT_HOST
    TEST(findings_name_their_receipts_and_errors_their_file),
    TEST(every_input_is_listed_and_one_that_was_not_read_is_not_valid),
#endif
    {NULL, NULL},
};
