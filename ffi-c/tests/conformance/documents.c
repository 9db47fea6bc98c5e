/* The kinds that begin with "rksv.", about hand-overs, exports and key containers. */

#include "runner.h"

static tillseal_rksv_certificates read_certificates(json_t *given)
{
    json_t *issuers = member(given, "issuers");
    return (tillseal_rksv_certificates){base64(member(given, "certificate")), base64_list(issuers),
                                        json_array_size(issuers)};
}

/* The certificates, and one more member. */
static json_t *spell_certificates(const tillseal_rksv_certificates *certificates, const char *name, json_t *value)
{
    json_t *issuers = json_array();
    for (size_t i = 0; i < certificates->issuer_count; i++)
        json_array_append_new(issuers, base64_json(certificates->issuers[i]));
    return json_pack("{so so so}", "certificate", base64_json(certificates->own), "issuers", issuers, name, value);
}

static json_t *handover_encode(json_t *input, json_t *expect)
{
    tillseal_rksv_handover handover = {text(input, "jws"), read_certificates(input)};
    char *json;
    GET(json, tillseal_rksv_handover_to_json(&handover, &json));
    return parsed_json(json);
}

static json_t *handover_decode(json_t *input, json_t *expect)
{
    tillseal_bytes json = utf8(member(input, "json"));
    tillseal_rksv_handover *handover;
    GET(handover, tillseal_rksv_handover_from_json(json.data, json.size, &handover));
    return spell_certificates(&handover->certificates, "jws", json_string(handover->jws));
}

static int append(void *file, const void *data, size_t size)
{
    json_t *longer = own_json(json_pack("s%+%", json_string_value(file), json_string_length(file), data, size));
    return json_string_set(file, json_string_value(longer));
}

static json_t *export_encode(json_t *input, json_t *expect)
{
    json_t *file = own_json(json_string("")), *group, *jws;
    tillseal_rksv_export_writer *writer;
    size_t group_index, index;

    GET(writer, tillseal_rksv_export_writer_new(append, file, &writer));
    json_array_foreach(member(input, "groups"), group_index, group) {
        tillseal_rksv_certificates certificates = read_certificates(group);
        must(tillseal_rksv_export_writer_begin_group(writer, &certificates));
        json_array_foreach(member(group, "receipts"), index, jws)
            must(tillseal_rksv_export_writer_add(writer, json_string_value(jws)));
    }
    must(tillseal_rksv_export_writer_finish(writer));
    return parsed_json(json_string_value(file));
}

static json_t *export_decode(json_t *input, json_t *expect)
{
    tillseal_bytes json = utf8(member(input, "json"));
    tillseal_rksv_export *dep;

    GET(dep, tillseal_rksv_export_from_json(json.data, json.size, &dep));
    json_t *groups = json_array();
    for (size_t i = 0; i < dep->group_count; i++) {
        const tillseal_rksv_group *group = dep->groups[i];
        json_t *receipts = json_array();
        for (size_t j = 0; j < group->receipt_count; j++)
            json_array_append_new(receipts, json_string(group->receipts[j]));
        json_array_append_new(groups, spell_certificates(&group->certificates, "receipts", receipts));
    }
    return json_pack("{so}", "groups", groups);
}

static json_t *container_encode(json_t *input, json_t *expect)
{
    json_t *given = member(input, "entries"), *entry;
    tillseal_rksv_container_entry *entries = zeroed(json_array_size(given), sizeof *entries);
    tillseal_rksv_key_container container = {text(input, "aes_key"), entries, json_array_size(given)};
    size_t index;
    char *json;

    json_array_foreach(given, index, entry) {
        entries[index].id = sized_text(entry, "id", &entries[index].id_size);
        entries[index].der = base64(member(entry, "der"));
    }
    GET(json, tillseal_rksv_key_container_to_json(&container, &json));
    return parsed_json(json);
}

static json_t *container_decode(json_t *input, json_t *expect)
{
    tillseal_bytes json = utf8(member(input, "json"));
    tillseal_rksv_key_container *container;

    GET(container, tillseal_rksv_key_container_from_json(json.data, json.size, &container));
    json_t *entries = json_array();
    for (size_t i = 0; i < container->entry_count; i++) {
        const tillseal_rksv_container_entry *entry = &container->entries[i];
        json_array_append_new(entries, json_pack("{ss% ss so}", "id", entry->id, entry->id_size, "type",
                                                 entry->is_certificate ? "certificate" : "public_key",
                                                 "der", base64_json(entry->der)));
    }
    return json_pack("{ss? so}", "aes_key", container->aes_key, "entries", entries);
}

const kind document_kinds[] = {
    {"rksv.handover.encode", handover_encode},
    {"rksv.handover.decode", handover_decode},
    {"rksv.export.encode", export_encode},
    {"rksv.export.decode", export_decode},
    {"rksv.key_container.encode", container_encode},
    {"rksv.key_container.decode", container_decode},
    {NULL, NULL},
};
