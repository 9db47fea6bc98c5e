/* A card that answers from a script. */

#include "runner.h"

static json_t *playing;
static size_t steps_taken;

static int give(json_t *value, unsigned char *buffer, size_t *size)
{
    tillseal_bytes bytes = hex(value);
    if (bytes.data == NULL || bytes.size > *size)
        return TILLSEAL_CARD_OUTCOME_UNKNOWN;
    memcpy(buffer, bytes.data, bytes.size);
    *size = bytes.size;
    return 0;
}

static int begin(void *script, unsigned char *atr, size_t *atr_size)
{
    return give(member(script, "atr"), atr, atr_size);
}

static json_t *answer_in(json_t *holder, json_t *command)
{
    json_t *pair, *response = NULL;
    size_t index;
    json_array_foreach(member(holder, "answers"), index, pair)
        if (json_equal(member(pair, "command"), command))
            response = member(pair, "response");
    return response;
}

static int transmit(void *script, const unsigned char *bytes, size_t size, unsigned char *response,
                    size_t *response_size)
{
    json_t *command = own_json(hex_json((tillseal_bytes){bytes, size}));
    json_t *steps = member(script, "steps"), *next = json_array_get(steps, steps_taken), *answer = NULL;

    if (next != NULL && json_equal(member(next, "command"), command)) {
        steps_taken++;
        return give(member(next, "response"), response, response_size);
    }
    for (size_t step = steps_taken; answer == NULL && step > 0; step--)
        answer = answer_in(json_array_get(steps, step - 1), command);
    if (answer == NULL)
        answer = answer_in(script, command);
    if (answer != NULL)
        return give(answer, response, response_size);
    fail("sent a command that has no answer");
    return TILLSEAL_CARD_UNUSABLE;
}

tillseal_card *play(json_t *script)
{
    tillseal_card_callbacks callbacks;
    tillseal_card *card;

    TILLSEAL_INIT(callbacks);
    callbacks.context = playing = script;
    callbacks.begin = begin;
    callbacks.transmit = transmit;
    steps_taken = 0;
    GET(card, tillseal_card_new(&callbacks, &card));
    return card;
}

void end_script(void)
{
    if (playing != NULL && steps_taken < json_array_size(member(playing, "steps")))
        fail("left a step of its script");
    playing = NULL;
}
