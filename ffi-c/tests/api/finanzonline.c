/* Duties, the plain text, and the emulated FinanzOnline that with-terminals starts. */

#include "check.h"

#ifndef WITHOUT_HOST
static void a_run_meets_the_duties_of_one_journal_and_names_the_fault_of_another(void)
{
    const tillseal_rksv_login *login = NEW(rksv_login, TILLSEAL_RKSV_MODE_PRODUCTION, "123456789", "webuser", "s3cr3t",
                                           "ATU87654321", getenv("FINANZONLINE"));
    tillseal_rksv_journal *journals[2];
    tillseal_rksv_status *status;
    tillseal_rksv_booking *started;
    tillseal_rksv_paper *paper;
    tillseal_rksv_answer *answer;
    tillseal_rksv_run *run;

    CHECK(login->url != NULL);
    GET(journals[0], tillseal_rksv_journal_create("trial", "KASSE-0", NEW(rksv_setup, NEW(rksv_device, .software_key = 1)),
                                                  NULL, &journals[0]));
    GET(journals[1], tillseal_rksv_journal_create("reported", "KASSE-1",
        NEW(rksv_setup, NEW(rksv_device, .software_key = 1, .key_id = "U:ATU12345678-K1")), NULL, &journals[1]));
    GET(started, tillseal_rksv_journal_receipt(journals[1], NULL, &started));
    GET(paper, tillseal_rksv_receipt_paper(started->requested, &paper));
    CHECK(strstr(paper->text, "Startbeleg\nKassen-ID") == paper->text && paper->escpos.size > strlen(paper->text));
    GET(status, tillseal_rksv_journal_status(journals[1], &status));
    CHECK(status->due_count == 3 && !status->is_trial && status->due[0]->deadline != NULL);
    SAME(status->due[0]->name, "register-device/U:ATU12345678-K1");

    GET(run, tillseal_rksv_finanzonline(journals, 2, login, &run));
    CHECK(run->standing == TILLSEAL_RKSV_REPORTED_UNFINISHED && run->journal_count == 2);
    SAME(run->journals[0]->error_code, "finanzonline.trial");
    CHECK(run->journals[1]->standing == TILLSEAL_RKSV_REPORTED_COMPLETE && run->journals[1]->duty_count == 3);
    SAME(run->journals[1]->duties[2]->result, "accepted");
    GET(answer, tillseal_rksv_finanzonline_ask(TILLSEAL_RKSV_ASK_REGISTER, "KASSE-1", login, &answer));
    SAME(answer->state, "in_service");
    FAILS(tillseal_rksv_journal_settle(journals[1], "register-register"), "register.duty");
    OK(tillseal_rksv_journal_settle(journals[1], "save-copy"));
}

const test finanzonline_tests[] = {
    TEST(a_run_meets_the_duties_of_one_journal_and_names_the_fault_of_another),
    {NULL, NULL},
};
#endif
