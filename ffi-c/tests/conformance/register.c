/* The kind rksv.register. */

#include "runner.h"

#define AES_KEY "AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8="

static const char *const REQUESTS[] = {"sale", "cancellation", "training", "null", "start", "monthly", "yearly", "closing"};
static const char *const CLOCKS[] = {"check", "confirm", "hold"};

typedef struct {
    tillseal_rksv_signer *key;
    const int *signs;
} own_signer;

static int sign(void *context, const tillseal_rksv_payload *payload, unsigned char *signature)
{
    const own_signer *signer = context;
    if (signer->signs != NULL && !*signer->signs)
        return TILLSEAL_SIGNER_UNREACHABLE;
    return tillseal_rksv_signer_sign(signer->key, payload->text, 0, signature);
}

tillseal_rksv_device own_device(const int *signs)
{
    static const char KEY[] = "\x30\x31\x02\x01\x01\x04\x20" "a key that everybody may know..."
                              "\xa0\x0a\x06\x08\x2a\x86\x48\xce\x3d\x03\x01\x07";
    own_signer *signer = zeroed(1, sizeof *signer);
    tillseal_rksv_signer_callbacks callbacks;
    tillseal_rksv_identity *identity;
    tillseal_rksv_device device;

    signer->signs = signs;
    GET(signer->key, tillseal_rksv_signer_from_key(KEY, sizeof KEY - 1, &signer->key));
    GET(identity, tillseal_rksv_signer_identity(signer->key, &identity));
    TILLSEAL_INIT(callbacks);
    callbacks.context = signer;
    callbacks.sign = sign;
    callbacks.public_key = identity->public_key;
    TILLSEAL_INIT(device);
    device.key_id = "U:ATU12345678-K1";
    GET(device.signer, tillseal_rksv_signer_new(&callbacks, &device.signer));
    return device;
}

static int is_used(void *numbers, const char *receipt_id)
{
    return json_object_get(numbers, receipt_id) != NULL;
}

static tillseal_rksv_request read_request(json_t *step)
{
    tillseal_rksv_request request;

    TILLSEAL_INIT(request);
    request.type = constant(step, "request", REQUESTS, COUNT(REQUESTS)) - 1;
    for (size_t i = 0; i < COUNT(request.amounts); i++)
        request.amounts[i] = cents(json_array_get(member(step, "amounts"), i));
    request.receipt_id = text(step, "receipt_id");
    request.cancels_payout = flag(step, "cancels_payout");
    request.clock = constant(step, "clock", CLOCKS, COUNT(CLOCKS)) - 1;
    if (!json_is_null(member(step, "clock_limit_days")))
        request.clock_limit_days = number(step, "clock_limit_days");
    return request;
}

static json_t *book(json_t *input, json_t *expect)
{
    json_t *results = own_json(json_array()), *numbers = own_json(json_object()), *step;
    int *signs = zeroed(1, sizeof *signs);
    tillseal_rksv_device device = own_device(signs);
    tillseal_rksv_register_options options = {sizeof options, AES_KEY, &device, 1, is_used, numbers};
    tillseal_rksv_register *till;
    tillseal_rksv_status *status;
    char *first;
    size_t index;

    GET(till, tillseal_rksv_register_new(&options, &till));
    GET(first, tillseal_rksv_register_new_state(till, "KASSE-1", 8, &first));
    const char *state = first;
    json_array_foreach(member(input, "steps"), index, step) {
        tillseal_rksv_request request = read_request(step);
        tillseal_rksv_booking *made;

        *signs = flag(step, "signs");
        if (tillseal_rksv_register_book(till, state, &request, number(step, "now"), &made) != TILLSEAL_OK) {
            json_array_append_new(results, json_string(tillseal_error_code()));
            continue;
        }
        own(made);
        state = made->state;
        json_t *receipts = json_array();
        for (size_t i = 0; i < made->receipt_count; i++) {
            const tillseal_rksv_receipt *receipt = made->receipts[i];
            json_object_set_new(numbers, receipt->fields.receipt_id, json_true());
            json_array_append_new(receipts, json_pack("{ss ss sb}", "number", receipt->fields.receipt_id, "time",
                                                      receipt->fields.time, "signed", receipt->signature.data != NULL));
        }
        json_array_append_new(results, receipts);
    }
    GET(status, tillseal_rksv_register_status(till, state, 0, &status));
    return json_pack("{sO so}", "results", results, "total_cents", wide_json(status->total_cents));
}

const kind register_kinds[] = {{"rksv.register", book}, {NULL, NULL}};
