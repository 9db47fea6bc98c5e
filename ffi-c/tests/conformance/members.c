/* Reads a case's members, and spells results as the vectors do. */

#include <stdio.h>
#include <stdlib.h>

#include "runner.h"

static const char HEX[] = "0123456789abcdef";
static const char BASE64[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

json_t *member(json_t *object, const char *name)
{
    json_t *value = json_object_get(object, name);
    if (value == NULL)
        fault("no member", name);
    return value;
}

int is(json_t *object, const char *name, const char *value)
{
    const char *found = json_string_value(json_object_get(object, name));
    return found != NULL && strcmp(found, value) == 0;
}

int flag(json_t *object, const char *name)
{
    return json_is_true(member(object, name));
}

unsigned number(json_t *object, const char *name)
{
    if (!json_is_integer(member(object, name)))
        fault("no number in", name);
    return (unsigned)json_integer_value(member(object, name));
}

int constant(json_t *object, const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (is(object, name, names[i]))
            return (int)i + 1;
    fault("an unknown value of", name);
}

const char *name_of(int constant, const char *const *names, size_t count)
{
    return constant >= 1 && (size_t)constant <= count ? names[constant - 1] : "unknown";
}

const char *sized_text(json_t *object, const char *name, size_t *size)
{
    tillseal_bytes bytes = utf8(member(object, name));
    *size = bytes.size;
    return (const char *)bytes.data;
}

const char *text(json_t *object, const char *name)
{
    size_t size;
    const char *found = sized_text(object, name, &size);
    if (found != NULL && strlen(found) != size)
        fault("the C API cannot take a NUL in", name);
    return found;
}

tillseal_int64 cents(json_t *value)
{
    return strtoll(json_string_value(value), NULL, 10);
}

tillseal_wide wide(json_t *object, const char *name)
{
    tillseal_wide value;
    must(tillseal_wide_from_text(text(object, name), &value));
    return value;
}

tillseal_bytes utf8(json_t *value)
{
    if (!json_is_string(value) && !json_is_null(value))
        fault("a member is", "no text");
    return (tillseal_bytes){(const unsigned char *)json_string_value(value), json_string_length(value)};
}

/* Each character of `alphabet` stands for `width` bits. */
static tillseal_bytes unspell(json_t *value, const char *alphabet, int width)
{
    tillseal_bytes given = utf8(value);
    if (given.data == NULL)
        return given;

    unsigned char *bytes = zeroed(given.size, 1);
    size_t size = 0;
    unsigned bits = 0;
    int held = 0;
    for (const unsigned char *next = given.data; *next != '\0' && *next != '='; next++) {
        const char *digit = strchr(alphabet, *next);
        if (digit == NULL)
            fault("no bytes:", (const char *)given.data);
        bits = bits << width | (unsigned)(digit - alphabet);
        if ((held += width) >= 8)
            bytes[size++] = (unsigned char)(bits >> (held -= 8));
    }
    return (tillseal_bytes){bytes, size};
}

static json_t *spell(tillseal_bytes bytes, const char *alphabet, int width, size_t block)
{
    if (bytes.data == NULL)
        return json_null();

    char *spelt = zeroed(bytes.size + 2, 2);
    size_t size = 0;
    unsigned bits = 0, mask = (1u << width) - 1;
    int held = 0;
    for (size_t i = 0; i < bytes.size; i++) {
        bits = bits << 8 | bytes.data[i];
        for (held += 8; held >= width; held -= width)
            spelt[size++] = alphabet[bits >> (held - width) & mask];
    }
    if (held > 0)
        spelt[size++] = alphabet[bits << (width - held) & mask];
    while (size % block != 0)
        spelt[size++] = '=';
    return json_stringn(spelt, size);
}

tillseal_bytes hex(json_t *value)
{
    return unspell(value, HEX, 4);
}

tillseal_bytes base64(json_t *value)
{
    return unspell(value, BASE64, 6);
}

tillseal_bytes *base64_list(json_t *array)
{
    tillseal_bytes *list = zeroed(json_array_size(array), sizeof *list);
    for (size_t i = 0; i < json_array_size(array); i++)
        list[i] = base64(json_array_get(array, i));
    return list;
}

json_t *hex_json(tillseal_bytes bytes)
{
    return spell(bytes, HEX, 4, 2);
}

json_t *base64_json(tillseal_bytes bytes)
{
    return spell(bytes, BASE64, 6, 4);
}

json_t *wide_json(tillseal_wide value)
{
    char *digits;
    GET(digits, tillseal_wide_to_text(&value, &digits));
    return json_string(digits);
}

json_t *parsed_json(const char *json)
{
    return json_pack("{so?}", "json", json_loads(json, JSON_ALLOW_NUL, NULL));
}
