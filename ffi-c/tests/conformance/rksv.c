/* The kinds that begin with "rksv.", about single receipts. */

#include "runner.h"

static const char *const FORMS[] = {"jws", "qr", "ocr"};
static const char *const KINDS[] = {"standard", "null", "cancellation", "training"};

static tillseal_rksv_fields *read_ids(json_t *input)
{
    tillseal_rksv_fields *fields = zeroed(1, sizeof *fields);
    fields->register_id = sized_text(input, "register_id", &fields->register_id_size);
    fields->receipt_id = sized_text(input, "receipt_id", &fields->receipt_id_size);
    return fields;
}

static tillseal_rksv_fields *read_fields(json_t *input)
{
    tillseal_rksv_fields *fields = read_ids(input);
    fields->algorithm = text(input, "algorithm");
    fields->time = text(input, "time");
    for (size_t rate = 0; rate < COUNT(fields->amounts); rate++)
        fields->amounts[rate] = cents(json_array_get(member(input, "amounts"), rate));
    fields->counter = text(input, "counter");
    fields->serial = text(input, "serial");
    fields->chain = text(input, "chain");
    return fields;
}

static json_t *spell_fields(const tillseal_rksv_fields *fields)
{
    json_t *amounts = json_array();
    for (size_t rate = 0; rate < COUNT(fields->amounts); rate++)
        json_array_append_new(amounts, json_sprintf("%lld", fields->amounts[rate]));
    return json_pack("{ss ss% ss% ss so ss ss ss}", "algorithm", fields->algorithm,
                     "register_id", fields->register_id, fields->register_id_size,
                     "receipt_id", fields->receipt_id, fields->receipt_id_size, "time", fields->time,
                     "amounts", amounts, "counter", fields->counter, "serial", fields->serial,
                     "chain", fields->chain);
}

static tillseal_rksv_receipt *read_receipt(json_t *input, const char *name)
{
    size_t size;
    const char *given = sized_text(input, name, &size);
    tillseal_rksv_receipt *receipt;
    GET(receipt, tillseal_rksv_receipt_decode(given, size, &receipt));
    return receipt;
}

static json_t *algorithm_id(json_t *input, json_t *expect)
{
    tillseal_rksv_algorithm_id *id;
    GET(id, tillseal_rksv_algorithm_id_decode(text(input, "text"), &id));
    return json_pack("{ss sI sb}", "country", id->country, "provider", (json_int_t)id->provider,
                     "closed", id->is_closed);
}

static json_t *payload_encode(json_t *input, json_t *expect)
{
    tillseal_rksv_payload *payload;
    GET(payload, tillseal_rksv_payload_encode(read_fields(input), &payload));
    return json_pack("{ss%}", "payload", payload->text, payload->text_size);
}

static json_t *payload_decode(json_t *input, json_t *expect)
{
    size_t size;
    const char *given = sized_text(input, "payload", &size);
    tillseal_rksv_payload *payload;
    GET(payload, tillseal_rksv_payload_decode(given, size, &payload));
    return spell_fields(&payload->fields);
}

static json_t *receipt_json_encode(json_t *input, json_t *expect)
{
    char *json;
    GET(json, tillseal_rksv_fields_to_json(read_fields(input), &json));
    return parsed_json(json);
}

static json_t *receipt_json_decode(json_t *input, json_t *expect)
{
    tillseal_bytes json = utf8(member(input, "json"));
    tillseal_rksv_fields *fields;
    GET(fields, tillseal_rksv_fields_from_json(text(input, "algorithm"), json.data, json.size, &fields));
    return spell_fields(fields);
}

static json_t *receipt_encode(json_t *input, json_t *expect)
{
    size_t size;
    const char *payload = sized_text(input, "payload", &size);
    tillseal_bytes signature = hex(member(input, "signature"));
    tillseal_rksv_receipt *receipt;
    GET(receipt, tillseal_rksv_receipt_encode(payload, size, signature.data, signature.size, &receipt));
    return json_pack("{ss ss% ss%}", "jws", receipt->jws, "qr", receipt->qr, receipt->qr_size,
                     "ocr", receipt->ocr, receipt->ocr_size);
}

static json_t *receipt_decode(json_t *input, json_t *expect)
{
    const tillseal_rksv_receipt *receipt = read_receipt(input, "text");
    return json_pack("{ss ss% so ss}", "form", name_of(receipt->form, FORMS, COUNT(FORMS)),
                     "payload", receipt->payload->text, receipt->payload->text_size,
                     "signature", hex_json(receipt->signature),
                     "kind", name_of(receipt->payload->kind, KINDS, COUNT(KINDS)));
}

static json_t *signature(json_t *input, json_t *expect)
{
    tillseal_bytes key = base64(member(input, "public_key"));
    int valid;
    must(tillseal_rksv_receipt_is_signed_by(read_receipt(input, "text"), key.data, key.size, &valid));
    return json_pack("{sb}", "valid", valid);
}

static json_t *chain_value(json_t *input, json_t *expect)
{
    if (json_is_string(json_object_get(input, "previous")))
        return json_pack("{ss}", "chain", read_receipt(input, "previous")->next_chain_value);

    size_t size;
    const char *register_id = sized_text(input, "register_id", &size);
    char *chain;
    GET(chain, tillseal_rksv_start_chain_value(register_id, size, &chain));
    return json_pack("{ss}", "chain", chain);
}

static json_t *counter_encrypt(json_t *input, json_t *expect)
{
    tillseal_wide total = wide(input, "cents");
    char *counter;
    GET(counter, tillseal_rksv_counter_encrypt(text(input, "key"), read_ids(input), &total,
                                               number(input, "bytes"), &counter));
    return json_pack("{ss}", "counter", counter);
}

static json_t *counter_decrypt(json_t *input, json_t *expect)
{
    tillseal_rksv_fields *fields = read_ids(input);
    tillseal_wide total;
    fields->counter = text(input, "counter");
    must(tillseal_rksv_counter_decrypt(text(input, "key"), fields, &total));
    return json_pack("{so}", "cents", wide_json(total));
}

static json_t *aes_key_checksum(json_t *input, json_t *expect)
{
    char *checksum;
    GET(checksum, tillseal_rksv_aes_key_checksum(text(input, "key"), &checksum));
    return json_pack("{ss}", "checksum", checksum);
}

static json_t *link_hash(json_t *input, json_t *expect)
{
    return json_pack("{ss}", "hash", read_receipt(input, "qr")->link_hash);
}

static int load_mark(void *stored, const char *device, int *mark)
{
    *mark = *(int *)stored;
    return 0;
}

static int store_mark(void *stored, const char *device, int mark)
{
    *(int *)stored = mark;
    return 0;
}

static json_t *card(json_t *input, json_t *expect)
{
    tillseal_access access;
    tillseal_pin_marks marks;
    tillseal_rksv_signer *signer;
    tillseal_rksv_identity *identity;
    unsigned char r_and_s[64];
    size_t size;
    const char *payload = sized_text(input, "payload", &size);

    TILLSEAL_INIT(access);
    access.secret = text(input, "pin");
    TILLSEAL_INIT(marks);
    marks.context = zeroed(1, sizeof(int));
    marks.load = load_mark;
    marks.store = store_mark;
    GET(signer, tillseal_rksv_signer_from_card(play(member(input, "script")), &access, &marks, &signer));
    must(tillseal_rksv_signer_sign(signer, payload, size, r_and_s));
    GET(identity, tillseal_rksv_signer_identity(signer, &identity));
    return json_pack("{so so}", "certificate", base64_json(identity->certificates.own),
                     "signature", hex_json((tillseal_bytes){r_and_s, sizeof r_and_s}));
}

const kind rksv_kinds[] = {
    {"rksv.algorithm_id", algorithm_id},
    {"rksv.payload.encode", payload_encode},
    {"rksv.payload.decode", payload_decode},
    {"rksv.receipt_json.encode", receipt_json_encode},
    {"rksv.receipt_json.decode", receipt_json_decode},
    {"rksv.receipt.encode", receipt_encode},
    {"rksv.receipt.decode", receipt_decode},
    {"rksv.signature", signature},
    {"rksv.chain_value", chain_value},
    {"rksv.counter.encrypt", counter_encrypt},
    {"rksv.counter.decrypt", counter_decrypt},
    {"rksv.aes_key_checksum", aes_key_checksum},
    {"rksv.link_hash", link_hash},
    {"rksv.card", card},
    {NULL, NULL},
};
