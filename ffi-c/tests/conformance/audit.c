/* The audits of both standards. */

#include "runner.h"

static const char *const VERDICTS[] = {"valid", "invalid", "incomplete"};

static json_t *place(const tillseal_finding *finding)
{
    json_t *receipt = finding->receipt > 0 ? json_integer(finding->receipt) : json_null();
    return json_pack("{ss% so}", "family", finding->code, strcspn(finding->code, "."), "receipt", receipt);
}

static int warns(const tillseal_report *report, json_t *wanted)
{
    for (size_t i = 0; i < report->finding_count; i++) {
        json_t *found = own_json(place(report->findings[i]));
        if (json_object_get(wanted, "receipt") == NULL)
            json_object_del(found, "receipt");
        if (report->findings[i]->severity == TILLSEAL_SEVERITY_WARNING && json_equal(found, wanted))
            return 1;
    }
    return 0;
}

static tillseal_report *audit_parts(json_t *input)
{
    tillseal_audit_options options;
    tillseal_audit *audit;
    tillseal_report *report;
    json_t *part;
    size_t index;

    TILLSEAL_INIT(options);
    if (json_object_get(input, "keys") != NULL)
        options.keys = utf8(member(input, "keys"));
    options.certificates = base64_list(member(input, "certificates"));
    options.certificate_count = json_array_size(member(input, "certificates"));
    options.rules = is(input, "rules", "bmf") ? TILLSEAL_RULES_BMF : TILLSEAL_RULES_LAW;
    options.now = -1;
    options.threads = 1;
    GET(audit, tillseal_audit_new(&options, &audit));
    json_array_foreach(member(input, "parts"), index, part) {
        must(tillseal_audit_push(audit, json_string_value(part), json_string_length(part)));
        must(tillseal_audit_end_part(audit, "part"));
    }
    GET(report, tillseal_audit_finish(audit, &report));
    return report;
}

/* Gives the members that `expect` asks about. */
static json_t *audit(json_t *input, json_t *expect)
{
    const tillseal_report *report = audit_parts(input);
    json_t *errors = json_array(), *wanted;
    json_t *found = json_pack("{ss sI so}", "verdict", name_of(report->verdict, VERDICTS, COUNT(VERDICTS)),
                              "receipts", (json_int_t)report->receipts, "errors", errors);
    size_t index;

    for (size_t i = 0; i < report->finding_count; i++)
        if (report->findings[i]->severity == TILLSEAL_SEVERITY_ERROR)
            json_array_append_new(errors, place(report->findings[i]));
    if (json_object_get(expect, "turnover_cents") != NULL) {
        const tillseal_wide *turnover = report->turnover_cents;
        json_object_set_new(found, "turnover_cents", turnover != NULL ? wide_json(*turnover) : json_null());
    }
    if (json_object_get(expect, "warnings") != NULL) {
        json_t *warnings = json_array();
        json_array_foreach(member(expect, "warnings"), index, wanted)
            if (warns(report, wanted))
                json_array_append(warnings, wanted);
        json_object_set_new(found, "warnings", warnings);
    }
    return found;
}

const kind audit_kinds[] = {{"rksv.audit", audit}, {"insika.audit", audit}, {NULL, NULL}};
