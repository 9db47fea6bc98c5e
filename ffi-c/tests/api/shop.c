/* Cards, readers, registers and files for the tests. */

#include "check.h"

enum { VERIFY = 0x20, HEADER_AND_LENGTH = 5 };

int append(void *context, const void *data, size_t size)
{
    memory_file *file = context;
    if (size >= sizeof file->text - file->size)
        return 1;
    memcpy(file->text + file->size, data, size);
    file->size += size;
    return 0;
}

tillseal_bytes bytes_of(const char *text)
{
    return (tillseal_bytes){(const unsigned char *)text, strlen(text)};
}

tillseal_bytes read_file(const char *path)
{
    static unsigned char room[1 << 21];
    static size_t used;
    FILE *file = fopen(path, "rb");

    CHECK(file != NULL);
    tillseal_bytes content = {room + used, fread(room + used, 1, sizeof room - used - 1, file)};
    CHECK(feof(file));
    used += content.size + 1;
    fclose(file);
    return content;
}

tillseal_card *signature_card(unsigned char seed)
{
    const unsigned char key[32] = {seed};
    tillseal_card *card;
    GET(card, tillseal_rksv_emulated_card_new(PIN, key, NOON - DAY, &card));
    return card;
}

tillseal_card *tim_card(void)
{
    const unsigned char key[32] = {7};
    tillseal_card *card;
    GET(card, tillseal_insika_emulated_tim_new(NEW(insika_personalisation, .date = "2026-03-01",
                                               .life_cycle = TILLSEAL_INSIKA_LIFE_ACTIVATED), key, &card));
    return card;
}

static int hand_on(tillseal_bytes *bytes, unsigned char *buffer, size_t *size)
{
    CHECK(bytes->size <= *size);
    memcpy(buffer, bytes->data, *size = bytes->size);
    tillseal_free(bytes);
    return 0;
}

static int begin(void *context, unsigned char *buffer, size_t *size)
{
    reader *own_reader = context;
    tillseal_bytes *atr;

    if (own_reader->unplugged)
        return TILLSEAL_CARD_NOT_SENT;
    CHECK(own_reader->sequences_open++ == 0);
    OK(tillseal_card_begin(own_reader->inserted, &atr));
    return hand_on(atr, buffer, size);
}

static int transmit(void *context, const unsigned char *command, size_t command_size, unsigned char *buffer,
                    size_t *size)
{
    reader *own_reader = context;
    tillseal_bytes *response;

    own_reader->pins_sent += command[1] == VERIFY && command_size > HEADER_AND_LENGTH;
    OK(tillseal_card_transmit(own_reader->inserted, command, command_size, &response));
    return hand_on(response, buffer, size);
}

static void end(void *context)
{
    reader *own_reader = context;
    CHECK(--own_reader->sequences_open == 0);
    OK(tillseal_card_end(own_reader->inserted));
}

tillseal_card *card_in(reader *own_reader)
{
    tillseal_card *card;
    GET(card, tillseal_card_new(NEW(card_callbacks, own_reader, begin, transmit, end), &card));
    return card;
}

static int load_mark(void *own_reader, const char *device, int *mark)
{
    CHECK(strlen(device) == 64);
    *mark = ((reader *)own_reader)->mark;
    return 0;
}

static int store_mark(void *own_reader, const char *device, int mark)
{
    ((reader *)own_reader)->mark = mark;
    return 0;
}

tillseal_rksv_signer *signer_in(reader *own_reader, const char *pin)
{
    tillseal_rksv_signer *signer;
    GET(signer, tillseal_rksv_signer_from_card(card_in(own_reader), NEW(access, .secret = pin),
                                               NEW(pin_marks, own_reader, load_mark, store_mark), &signer));
    return signer;
}

tillseal_rksv_register *register_of(tillseal_rksv_signer *signer)
{
    tillseal_rksv_register *till;
    GET(till, tillseal_rksv_register_new(NEW(rksv_register_options, AES_KEY, NEW(rksv_device, signer), 1), &till));
    return till;
}

tillseal_rksv_booking *start(tillseal_rksv_register *till)
{
    tillseal_rksv_booking *booking;
    char *state;
    GET(state, tillseal_rksv_register_new_state(till, "KASSE-1", 8, &state));
    GET(booking, tillseal_rksv_register_book(till, state, NEW(rksv_request, TILLSEAL_RKSV_START), NOON, &booking));
    return booking;
}

const tillseal_insika_sale *breakfast(void)
{
    static const tillseal_insika_price coffee = {640, TILLSEAL_INSIKA_VAT_STANDARD, 1900};
    static const tillseal_insika_price roll = {107, TILLSEAL_INSIKA_VAT_REDUCED_1, 700};
    static const tillseal_insika_item items[] = {
        {sizeof *items, "Coffee", .quantity = "2", .prices = &coffee, .price_count = 1},
        {sizeof *items, "Roll", .quantity = "1", .prices = &roll, .price_count = 1},
    };
    static const tillseal_insika_sale sale = {sizeof sale, "Anna", .items = items, .item_count = 2};
    return &sale;
}
