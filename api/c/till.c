/*
 * An Austrian till: sells one basket for each line of input, then exports and checks its journal.
 *
 *     printf '12,50\n4.20 2.90\n' | ./till till.journal export [SIGNER]
 *
 * A line has the euros at 20 %, then perhaps those at 10 %, 13 %, 0 % and the special rate. SIGNER is a
 * SPEC such as "pcsc:", with its PIN in TILL_PIN. Without one, a new journal gets a key for trials.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <tillseal.h>

static int ok(int status)
{
    if (status != TILLSEAL_OK)
        fprintf(stderr, "%s [%s]\n", tillseal_error_message(), tillseal_error_code());
    return status == TILLSEAL_OK;
}

static void print(const tillseal_rksv_booking *booking)
{
    size_t i;

    for (i = 0; i < booking->receipt_count; i++) {
        const tillseal_rksv_receipt *receipt = booking->receipts[i];
        printf("Receipt %s, %s\n", receipt->fields.receipt_id, receipt->fields.time);
        printf("%s\n%s\n", receipt->qr, receipt->print_words);
    }
    for (i = 0; i < booking->failure_count; i++)
        fprintf(stderr, "%s\n", booking->failures[i]->message);
    for (i = 0; i < booking->due_count; i++)
        fprintf(stderr, "%s\n", booking->due[i]->message);
}

static int open_journal(const char *path, const char *signer, tillseal_rksv_journal **journal)
{
    tillseal_access access;
    tillseal_rksv_journal_options options;
    tillseal_rksv_device device;
    tillseal_rksv_setup setup;
    tillseal_rksv_booking *start;
    int status;

    TILLSEAL_INIT(access);
    access.secret = getenv("TILL_PIN");
    TILLSEAL_INIT(options);
    options.access = &access;
    status = tillseal_rksv_journal_open(path, &options, journal);
    if (status == TILLSEAL_OK || strcmp(tillseal_error_code(), "journal.missing") != 0)
        return ok(status);

    TILLSEAL_INIT(device);
    device.spec = signer;
    device.software_key = signer == NULL;
    TILLSEAL_INIT(setup);
    setup.device = &device;
    if (!ok(tillseal_rksv_journal_create(path, "KASSE-1", &setup, &options, journal))
        || !ok(tillseal_rksv_journal_receipt(*journal, NULL, &start)))
        return 0;
    print(start);
    tillseal_free(start);
    return 1;
}

static int sell(tillseal_rksv_journal *journal, char *line)
{
    tillseal_rksv_request request;
    tillseal_rksv_booking *booking;
    const char *euros;
    int rate = TILLSEAL_RKSV_RATE_NORMAL;

    TILLSEAL_INIT(request);
    for (euros = strtok(line, " \t\r\n"); euros != NULL; euros = strtok(NULL, " \t\r\n")) {
        if (rate > TILLSEAL_RKSV_RATE_SPECIAL) {
            fputs("A line has at most five amounts.\n", stderr);
            return 0;
        }
        if (!ok(tillseal_parse_euros(euros, &request.amounts[rate++])))
            return 0;
    }
    if (rate == TILLSEAL_RKSV_RATE_NORMAL)
        return 1;
    if (!ok(tillseal_rksv_journal_book(journal, &request, &booking)))
        return 0;
    print(booking);
    tillseal_free(booking);
    return 1;
}

static int export_and_check(tillseal_rksv_journal *journal, const char *folder)
{
    char dep[1100], keys[1100], *text = NULL;
    tillseal_audit_options options;
    tillseal_report *report = NULL;
    int valid;

    sprintf(dep, "%.1000s/dep-export.json", folder);
    sprintf(keys, "%.1000s/cryptographicMaterialContainer.json", folder);
    TILLSEAL_INIT(options);
    options.keys_file = keys;
    valid = ok(tillseal_rksv_journal_export(journal, folder, NULL))
         && ok(tillseal_verify_file(dep, &options, &report))
         && ok(tillseal_report_render(report, TILLSEAL_RENDER_TEXT, &text))
         && fputs(text, stdout) != EOF
         && report->verdict == TILLSEAL_VERDICT_VALID;
    tillseal_free(text);
    tillseal_free(report);
    return valid;
}

int main(int argc, char **argv)
{
    tillseal_rksv_journal *journal;
    char line[1000];
    int fine;

    if (argc < 3 || argc > 4) {
        fputs("usage: till JOURNAL EXPORT-FOLDER [SIGNER]\n", stderr);
        return 2;
    }
    fine = open_journal(argv[1], argv[3], &journal);
    while (fine && fgets(line, sizeof line, stdin) != NULL)
        fine = sell(journal, line);
    fine = fine && export_and_check(journal, argv[2]);
    tillseal_free(journal);
    return fine ? 0 : 1;
}
