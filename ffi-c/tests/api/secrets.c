/*
 * No message repeats a secret, not even a malformed one. scripts/test-c checks that each member and
 * argument of the header that takes one is named here.
 */

#include "check.h"

/* Unfit as a PIN, a key and a password alike. */
#define SECRET "s3cr3t!!"
#define CONCEALS(name, call) \
    (CHECK((call) != TILLSEAL_OK), check(strstr(tillseal_error_message(), "s3cr3t") == NULL, name, __FILE__, __LINE__))

static const unsigned char SEED[32] = {7};

static void keys_and_pins(void)
{
    reader own_reader = {signature_card(1)};
    tillseal_rksv_signer *signer = signer_in(&own_reader, PIN);
    const tillseal_rksv_receipt *receipt = start(register_of(signer))->requested;
    const char *container = "{\"base64AESKey\": \"" SECRET "\"}";
    tillseal_insika_client *client;
    unsigned char signature[64];
    tillseal_wide cents = {1, 0};
    void *out[1];

    CONCEALS("tillseal_access.secret",
             tillseal_rksv_signer_sign(signer_in(&own_reader, SECRET), receipt->payload->text, 0, signature));
    CONCEALS("tillseal_audit_options.aes_key", tillseal_audit_new(NEW(audit_options, .aes_key = SECRET), (void *)out));
    CONCEALS("a file of keys", tillseal_audit_new(NEW(audit_options, .key_files = (tillseal_bytes[]){bytes_of(SECRET)},
                                                      .key_file_count = 1), (void *)out));
    CONCEALS("a key container", tillseal_rksv_key_container_from_json(container, strlen(container), (void *)out));
    CONCEALS("a private key", tillseal_rksv_signer_from_key(SECRET, strlen(SECRET), (void *)out));
    CONCEALS("tillseal_rksv_key_container.aes_key",
             tillseal_rksv_key_container_to_json(&(tillseal_rksv_key_container){SECRET}, (void *)out));
    CONCEALS("tillseal_rksv_register_options.aes_key",
             tillseal_rksv_register_new(NEW(rksv_register_options, SECRET, NEW(rksv_device, signer), 1), (void *)out));
    CONCEALS("tillseal_rksv_aes_key_checksum.aes_key", tillseal_rksv_aes_key_checksum(SECRET, (void *)out));
    CONCEALS("tillseal_rksv_counter_encrypt.aes_key",
             tillseal_rksv_counter_encrypt(SECRET, &receipt->fields, &cents, 8, (void *)out));
    CONCEALS("tillseal_rksv_counter_decrypt.aes_key", tillseal_rksv_counter_decrypt(SECRET, &receipt->fields, &cents));
    CONCEALS("tillseal_rksv_emulated_card_new.pin", tillseal_rksv_emulated_card_new(SECRET, SEED, 0, (void *)out));
    CONCEALS("tillseal_insika_personalisation.pin",
             tillseal_insika_emulated_tim_new(NEW(insika_personalisation, "2026-03-01", .pin = SECRET), SEED, (void *)out));
    GET(client, tillseal_insika_client_connect(tim_card(), &client));
    CONCEALS("tillseal_insika_order.pin",
             tillseal_insika_client_prepare(client, NEW(insika_order, TILLSEAL_INSIKA_ACTIVATE, .pin = SECRET)));
}

#ifndef WITHOUT_HOST
static void journals_and_addresses(void)
{
    void *out[1];

    CONCEALS("tillseal_rksv_journal_options.aes_key",
             tillseal_rksv_journal_open("none", NEW(rksv_journal_options, .aes_key = SECRET), (void *)out));
    CONCEALS("tillseal_rksv_setup.aes_key", tillseal_rksv_journal_create("none", "KASSE-1",
             NEW(rksv_setup, NEW(rksv_device, .software_key = 1), SECRET), NULL, (void *)out));
    CONCEALS("tillseal_access.terminal_password",
             tillseal_sicct_client_new("sicct://user@127.0.0.1", NEW(access, .terminal_password = SECRET "\xff"), (void *)out));
    CONCEALS("tillseal_rksv_login.password", tillseal_rksv_finanzonline(NULL, 0, NEW(rksv_login, TILLSEAL_RKSV_MODE_TEST,
             "123456789", "webuser", SECRET "\n", "ATU87654321", "http://127.0.0.1:1"), (void *)out));
    CONCEALS("a password in an address", tillseal_sicct_client_new("sicct://user:" SECRET "@127.0.0.1", NULL, (void *)out));
    CONCEALS("a PIN in a SPEC", tillseal_rksv_signer_open("pkcs11:token=till?pin-value=" SECRET, NULL, (void *)out));
}
#endif

const test secret_tests[] = {
    TEST(keys_and_pins),
#ifndef WITHOUT_HOST
    TEST(journals_and_addresses),
#endif
    {NULL, NULL},
};
