/* The kinds that begin with "insika.". */

#include <fnmatch.h>

#include "runner.h"

static const char *const MODES[] = {"p192", "p256"};
static const char *const CLASSES[] = {"standard", "reduced_1", "reduced_2", "exempt", "special_1", "special_2"};
static const char *const LIFE_CYCLES[] = {"undefined", "initialised", "personalised", "activated", "deactivated"};
static const char *const ORDERS[] = {"report", "data", "tax_payer", "time_stamp", "activate", "deactivate"};

static void read_item(json_t *given, tillseal_insika_item *item)
{
    tillseal_insika_price *prices = zeroed(json_array_size(member(given, "prices")), sizeof *prices);
    json_t *price;
    size_t index;

    TILLSEAL_INIT(*item);
    json_array_foreach(member(given, "prices"), index, price)
        prices[item->price_count++] = (tillseal_insika_price){
            cents(member(price, "cents")), constant(price, "class", CLASSES, COUNT(CLASSES)), number(price, "rate")};
    item->prices = prices;
    item->name = sized_text(given, "name", &item->name_size);
    item->quantity = sized_text(given, "quantity", &item->quantity_size);
    item->unit = sized_text(given, "unit", &item->unit_size);
    item->start = text(given, "start");
    item->objects = hex(member(given, "objects"));
    item->discount = flag(given, "discount");
    item->third_party = flag(given, "third_party");
    if (!json_is_null(member(given, "distance"))) {
        unsigned *distance = zeroed(1, sizeof *distance);
        *distance = number(given, "distance");
        item->distance = distance;
    }
}

static tillseal_insika_sale *read_sale(json_t *given)
{
    tillseal_insika_sale *sale = zeroed(1, sizeof *sale);
    tillseal_insika_item *items = zeroed(json_array_size(member(given, "items")), sizeof *items);
    json_t *item;
    size_t index;

    TILLSEAL_INIT(*sale);
    json_array_foreach(member(given, "items"), index, item)
        read_item(item, &items[sale->item_count++]);
    sale->items = items;
    sale->operator_name = sized_text(given, "operator", &sale->operator_name_size);
    sale->net = flag(given, "net");
    sale->training = flag(given, "training");
    sale->delivery_note = flag(given, "delivery_note");
    return sale;
}

static json_t *sale(json_t *input, json_t *expect)
{
    tillseal_insika_command *command;
    GET(command, tillseal_insika_sale_encode(read_sale(member(input, "sale")), text(input, "time"),
                                             constant(input, "mode", MODES, COUNT(MODES)),
                                             number(input, "currency"), &command));
    return json_pack("{so so}", "items", hex_json(command->items), "command", hex_json(command->apdu));
}

static json_t *record(json_t *input, json_t *expect)
{
    tillseal_insika_stored_record stored = {is(input, "type", "report"), hex(member(input, "request")),
                                     hex(member(input, "response")), hex(member(input, "items")), NULL};
    tillseal_bytes certificate = base64(member(input, "certificate"));
    tillseal_insika_record *read;
    int valid;

    GET(read, tillseal_insika_record_decode(&stored, &read));
    must(tillseal_insika_record_is_signed_by(&read->stored, certificate.data, certificate.size, &valid));
    json_t *turnovers = json_array();
    for (size_t i = 0; i < read->turnover_count; i++) {
        const char *name = name_of(read->turnovers[i]->vat_class, CLASSES, COUNT(CLASSES));
        json_array_append_new(turnovers, json_pack("{ss so}", "class", name, "cents",
                                                   wide_json(read->turnovers[i]->turnover)));
    }
    return json_pack("{sI so so sb}", "sequence", (json_int_t)read->sequence, "turnovers", turnovers,
                     "signed", hex_json(read->signed_bytes), "valid", valid);
}

static tillseal_card *new_card(json_t *given)
{
    tillseal_insika_personalisation entries;
    const unsigned char key[32] = {7};
    tillseal_card *card;

    TILLSEAL_INIT(entries);
    entries.date = text(given, "date");
    entries.taxpayer = sized_text(given, "taxpayer", &entries.taxpayer_size);
    entries.pin = text(given, "pin");
    entries.number = number(given, "number");
    entries.currency = number(given, "currency");
    entries.country = number(given, "country");
    entries.months = number(given, "months");
    entries.mode = constant(given, "mode", MODES, COUNT(MODES));
    entries.life_cycle = constant(given, "life_cycle", LIFE_CYCLES, COUNT(LIFE_CYCLES));
    GET(card, tillseal_insika_emulated_tim_new(&entries, key, &card));
    return card;
}

/* A response that fits its expected pattern is given as that pattern. */
static json_t *emulator(json_t *input, json_t *expect)
{
    tillseal_card *card = new_card(member(input, "card"));
    json_t *responses = own_json(json_array()), *given;
    tillseal_bytes *response;
    size_t index;

    GET(response, tillseal_card_begin(card, &response));
    json_array_foreach(member(input, "commands"), index, given) {
        tillseal_bytes command = hex(given);
        GET(response, tillseal_card_transmit(card, command.data, command.size, &response));
        json_t *found = own_json(hex_json(*response));
        json_t *pattern = json_array_get(json_object_get(expect, "responses"), index);
        int fits = pattern != NULL && fnmatch(json_string_value(pattern), json_string_value(found), 0) == 0;
        json_array_append(responses, fits ? pattern : found);
    }
    return json_pack("{sO}", "responses", responses);
}

static tillseal_insika_order read_order(json_t *given)
{
    tillseal_insika_order order;

    TILLSEAL_INIT(order);
    order.time = text(given, "time");
    if (is(given, "type", "sale"))
        order.sale = read_sale(member(given, "sale"));
    else
        order.type = constant(given, "type", ORDERS, COUNT(ORDERS));
    if (json_object_get(given, "data") != NULL)
        order.data = hex(member(given, "data"));
    if (order.type == TILLSEAL_INSIKA_ACTIVATE)
        order.pin = text(given, "pin");
    return order;
}

static json_t *client(json_t *input, json_t *expect)
{
    json_t *records = own_json(json_array()), *given;
    tillseal_insika_client *till;
    tillseal_insika_record *made;
    tillseal_insika_info *info;
    size_t index;

    GET(till, tillseal_insika_client_connect(play(member(input, "script")), &till));
    json_array_foreach(member(input, "orders"), index, given) {
        tillseal_insika_order order = read_order(given);
        must(tillseal_insika_client_prepare(till, &order));
        GET(made, tillseal_insika_client_sign(till, &made));
        json_array_append_new(records, json_pack("{so so}", "request", hex_json(made->stored.request),
                                                 "response", hex_json(made->stored.response)));
    }
    GET(info, tillseal_insika_client_info(till, &info));
    return json_pack("{so sO}", "certificate", base64_json(info->certificate), "records", records);
}

const kind insika_kinds[] = {
    {"insika.sale", sale},
    {"insika.record", record},
    {"insika.emulator", emulator},
    {"insika.client", client},
    {NULL, NULL},
};
