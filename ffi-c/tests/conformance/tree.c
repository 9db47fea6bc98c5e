/* The kinds that begin with "tree.". */

#include "runner.h"

static json_t *spell_fields(const tillseal_field *fields, size_t count)
{
    json_t *list = json_array();
    for (const tillseal_field *field = fields; field < fields + count; field++) {
        json_t *spelt = json_pack("{ss%}", "name", field->name, field->name_size);
        if (field->has_tag)
            json_object_set_new(spelt, "tag", json_integer(field->tag));
        if (field->type == TILLSEAL_FIELD_FLAG)
            json_object_set_new(spelt, "flag", json_true());
        if (field->type == TILLSEAL_FIELD_INTEGER)
            json_object_set_new(spelt, "integer", wide_json(field->integer));
        if (field->type == TILLSEAL_FIELD_TEXT)
            json_object_set_new(spelt, "text", json_stringn(field->text, field->text_size));
        if (field->type == TILLSEAL_FIELD_BYTES)
            json_object_set_new(spelt, "bytes", hex_json(field->bytes));
        if (field->type == TILLSEAL_FIELD_GROUP)
            json_object_set_new(spelt, "group", spell_fields(field->members, field->member_count));
        json_array_append_new(list, spelt);
    }
    return list;
}

static tillseal_field *read_fields(json_t *list)
{
    tillseal_field *fields = zeroed(json_array_size(list), sizeof *fields);
    json_t *given;
    size_t index;

    json_array_foreach(list, index, given) {
        tillseal_field *field = &fields[index];
        field->name = sized_text(given, "name", &field->name_size);
        field->has_tag = json_object_get(given, "tag") != NULL;
        field->tag = field->has_tag ? number(given, "tag") : 0;
        if (json_object_get(given, "flag") != NULL) {
            field->type = TILLSEAL_FIELD_FLAG;
        } else if (json_object_get(given, "integer") != NULL) {
            field->type = TILLSEAL_FIELD_INTEGER;
            field->integer = wide(given, "integer");
        } else if (json_object_get(given, "text") != NULL) {
            field->type = TILLSEAL_FIELD_TEXT;
            field->text = sized_text(given, "text", &field->text_size);
        } else if (json_object_get(given, "bytes") != NULL) {
            field->type = TILLSEAL_FIELD_BYTES;
            field->bytes = hex(member(given, "bytes"));
        } else {
            field->type = TILLSEAL_FIELD_GROUP;
            field->members = read_fields(member(given, "group"));
            field->member_count = json_array_size(member(given, "group"));
        }
    }
    return fields;
}

static json_t *round_trip(json_t *input, json_t *expect)
{
    const char *layout = text(input, "layout");
    tillseal_bytes bytes = hex(member(input, "bytes")), *again;
    tillseal_fields *fields;

    GET(fields, tillseal_fields_decode(layout, bytes.data, bytes.size, &fields));
    json_t *spelt = spell_fields(fields->items, fields->count);
    if (tillseal_fields_encode(layout, read_fields(spelt), fields->count, &again) != TILLSEAL_OK)
        fail("cannot encode its own fields");
    else if (again->size != bytes.size || memcmp(again->data, bytes.data, bytes.size) != 0)
        fail("encodes its fields as other bytes");
    tillseal_free(again);
    return json_pack("{so}", "fields", spelt);
}

static json_t *encode(json_t *input, json_t *expect)
{
    json_t *fields = member(input, "fields");
    tillseal_bytes *bytes;

    GET(bytes, tillseal_fields_encode(text(input, "layout"), read_fields(fields), json_array_size(fields), &bytes));
    return json_pack("{so}", "bytes", hex_json(*bytes));
}

const kind tree_kinds[] = {{"tree.round_trip", round_trip}, {"tree.encode", encode}, {NULL, NULL}};
