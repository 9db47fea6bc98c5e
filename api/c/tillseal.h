#ifndef TILLSEAL_H
#define TILLSEAL_H
#include <stddef.h>
#include <string.h>
#if defined(__GNUC__)
__extension__ typedef long long tillseal_int64;
#elif defined(_MSC_VER) || defined(__BORLANDC__) || defined(__WATCOMC__)
typedef __int64 tillseal_int64;
#else
typedef long long tillseal_int64;
#endif
#define TILLSEAL_INIT(s) ((void)memset(&(s), 0, sizeof(s)), (void)((s).struct_size = sizeof(s)))
#pragma pack(push, 8)
#define TILLSEAL_OK 0
#define TILLSEAL_FAILED 1
#define TILLSEAL_MISUSE 2
#define TILLSEAL_INTERNAL 3
#define TILLSEAL_CARD_NOT_SENT 101
#define TILLSEAL_CARD_OUTCOME_UNKNOWN 102
#define TILLSEAL_CARD_RESET_OR_REMOVED 103
#define TILLSEAL_CARD_UNUSABLE 104
#define TILLSEAL_FIELD_FLAG 1
#define TILLSEAL_FIELD_INTEGER 2
#define TILLSEAL_FIELD_TEXT 3
#define TILLSEAL_FIELD_BYTES 4
#define TILLSEAL_FIELD_GROUP 5
#define TILLSEAL_RULES_LAW 0
#define TILLSEAL_RULES_BMF 1
#define TILLSEAL_VERDICT_VALID 1
#define TILLSEAL_VERDICT_INVALID 2
#define TILLSEAL_VERDICT_INCOMPLETE 3
#define TILLSEAL_SEVERITY_ERROR 1
#define TILLSEAL_SEVERITY_WARNING 2
#define TILLSEAL_SEVERITY_NOTE 3
#define TILLSEAL_INPUT_RKSV_EXPORT 1
#define TILLSEAL_INPUT_RKSV_CODES 2
#define TILLSEAL_INPUT_INSIKA 3
#define TILLSEAL_RENDER_TEXT 1
#define TILLSEAL_RENDER_JSON 2
#define TILLSEAL_RENDER_HTML 3
#define TILLSEAL_RKSV_RATE_NORMAL 0
#define TILLSEAL_RKSV_RATE_REDUCED_1 1
#define TILLSEAL_RKSV_RATE_REDUCED_2 2
#define TILLSEAL_RKSV_RATE_ZERO 3
#define TILLSEAL_RKSV_RATE_SPECIAL 4
#define TILLSEAL_RKSV_KIND_STANDARD 1
#define TILLSEAL_RKSV_KIND_NULL 2
#define TILLSEAL_RKSV_KIND_CANCELLATION 3
#define TILLSEAL_RKSV_KIND_TRAINING 4
#define TILLSEAL_RKSV_FORM_JWS 1
#define TILLSEAL_RKSV_FORM_QR 2
#define TILLSEAL_RKSV_FORM_OCR 3
#define TILLSEAL_SIGNER_UNREACHABLE 201
#define TILLSEAL_SIGNER_WRONG_PIN 202
#define TILLSEAL_SIGNER_PIN_BLOCKED 203
#define TILLSEAL_SIGNER_MISCONFIGURED 204
#define TILLSEAL_RKSV_SALE 0
#define TILLSEAL_RKSV_CANCELLATION 1
#define TILLSEAL_RKSV_TRAINING 2
#define TILLSEAL_RKSV_NULL 3
#define TILLSEAL_RKSV_START 4
#define TILLSEAL_RKSV_MONTHLY 5
#define TILLSEAL_RKSV_YEARLY 6
#define TILLSEAL_RKSV_CLOSING 7
#define TILLSEAL_RKSV_CLOCK_CHECK 0
#define TILLSEAL_RKSV_CLOCK_CONFIRM 1
#define TILLSEAL_RKSV_CLOCK_HOLD 2
#define TILLSEAL_RKSV_PURPOSE_START 1
#define TILLSEAL_RKSV_PURPOSE_COLLECTIVE 2
#define TILLSEAL_RKSV_PURPOSE_MONTHLY 4
#define TILLSEAL_RKSV_PURPOSE_YEARLY 8
#define TILLSEAL_RKSV_PURPOSE_CLOSING 16
#define TILLSEAL_RKSV_KEY_STORAGE_JOURNAL 0
#define TILLSEAL_RKSV_KEY_STORAGE_CALLER 1
#define TILLSEAL_INSIKA_MODE_P192 1
#define TILLSEAL_INSIKA_MODE_P256 2
#define TILLSEAL_INSIKA_VAT_STANDARD 1
#define TILLSEAL_INSIKA_VAT_REDUCED_1 2
#define TILLSEAL_INSIKA_VAT_REDUCED_2 3
#define TILLSEAL_INSIKA_VAT_EXEMPT 4
#define TILLSEAL_INSIKA_VAT_SPECIAL_1 5
#define TILLSEAL_INSIKA_VAT_SPECIAL_2 6
#define TILLSEAL_INSIKA_SALE 0
#define TILLSEAL_INSIKA_REPORT 1
#define TILLSEAL_INSIKA_DATA 2
#define TILLSEAL_INSIKA_TAX_PAYER 3
#define TILLSEAL_INSIKA_TIME_STAMP 4
#define TILLSEAL_INSIKA_ACTIVATE 5
#define TILLSEAL_INSIKA_DEACTIVATE 6
#define TILLSEAL_INSIKA_LIFE_UNDEFINED 1
#define TILLSEAL_INSIKA_LIFE_INITIALISED 2
#define TILLSEAL_INSIKA_LIFE_PERSONALISED 3
#define TILLSEAL_INSIKA_LIFE_ACTIVATED 4
#define TILLSEAL_INSIKA_LIFE_DEACTIVATED 5
#define TILLSEAL_INSIKA_LOSE_COMMAND 1
#define TILLSEAL_INSIKA_LOSE_ANSWER 2
#define TILLSEAL_INSIKA_LOSE_ANSWER_FOR_GOOD 3
#define TILLSEAL_SICCT_EVENT_OTHER 0
#define TILLSEAL_SICCT_EVENT_CARD_INSERTED 1
#define TILLSEAL_SICCT_EVENT_CARD_REMOVED 2
#define TILLSEAL_SICCT_EVENT_KEY 3
#define TILLSEAL_SICCT_EVENT_UNIT_ADDED 4
#define TILLSEAL_SICCT_EVENT_UNIT_REMOVED 5
#define TILLSEAL_SICCT_EVENT_KEEP_ALIVE 6
#define TILLSEAL_SICCT_EVENT_SIGN_OFF 7
typedef struct tillseal_audit tillseal_audit;
typedef struct tillseal_card tillseal_card;
typedef struct tillseal_insika_client tillseal_insika_client;
typedef struct tillseal_insika_export_writer tillseal_insika_export_writer;
typedef struct tillseal_insika_journal tillseal_insika_journal;
typedef struct tillseal_rksv_export_writer tillseal_rksv_export_writer;
typedef struct tillseal_rksv_journal tillseal_rksv_journal;
typedef struct tillseal_rksv_register tillseal_rksv_register;
typedef struct tillseal_rksv_signer tillseal_rksv_signer;
typedef struct tillseal_sicct_client tillseal_sicct_client;
typedef struct tillseal_wide {
    tillseal_int64 value;
    tillseal_int64 carry;
} tillseal_wide;
typedef struct tillseal_card_callbacks {
    size_t struct_size;
    void *context;
    int (*begin)(void *context, unsigned char *atr, size_t *atr_size);
    int (*transmit)(void *context,
                    const unsigned char *command,
                    size_t command_size,
                    unsigned char *response,
                    size_t *response_size);
    void (*end)(void *context);
} tillseal_card_callbacks;
typedef struct tillseal_bytes {
    const unsigned char *data;
    size_t size;
} tillseal_bytes;
typedef struct tillseal_access {
    size_t struct_size;
    const char *secret;
    int (*ask_secret)(void *context, const char *serial, char *buffer, size_t capacity);
    void *context;
    const char *terminal_password;
    const char *pin_folder;
    struct tillseal_bytes expected_key;
    unsigned int timeout_ms;
} tillseal_access;
typedef struct tillseal_field {
    const char *name;
    size_t name_size;
    int type;
    int has_tag;
    unsigned int tag;
    int secret;
    struct tillseal_wide integer;
    const char *text;
    size_t text_size;
    struct tillseal_bytes bytes;
    const struct tillseal_field *members;
    size_t member_count;
    const char *meaning;
} tillseal_field;
typedef struct tillseal_fields {
    const struct tillseal_field *items;
    size_t count;
} tillseal_fields;
typedef struct tillseal_audit_options {
    size_t struct_size;
    struct tillseal_bytes keys;
    const char *keys_file;
    const struct tillseal_bytes *certificates;
    size_t certificate_count;
    const char *aes_key;
    const char *state;
    const char *const *printed;
    size_t printed_count;
    void (*on_row)(void *context, const struct tillseal_fields *row);
    void *context;
    tillseal_int64 now;
    int rules;
    int needs_state;
    int trust_export_certificates;
    unsigned int threads;
} tillseal_audit_options;
typedef struct tillseal_finding {
    const char *code;
    const char *message;
    const char *advice;
    const char *rule;
    const char *receipt_id;
    size_t receipt_id_size;
    tillseal_int64 receipt;
    tillseal_int64 last_receipt;
    tillseal_int64 count;
    int severity;
    int incomplete;
} tillseal_finding;
typedef struct tillseal_report {
    const void *internal;
    int verdict;
    int kind;
    const struct tillseal_finding *const *findings;
    size_t finding_count;
    tillseal_int64 receipts;
    const struct tillseal_wide *turnover_cents;
    const char *state;
} tillseal_report;
typedef struct tillseal_rksv_fields {
    const char *algorithm;
    const char *register_id;
    size_t register_id_size;
    const char *receipt_id;
    size_t receipt_id_size;
    const char *time;
    tillseal_int64 amounts[5];
    const char *counter;
    const char *serial;
    const char *chain;
} tillseal_rksv_fields;
typedef struct tillseal_rksv_payload {
    struct tillseal_rksv_fields fields;
    const char *text;
    size_t text_size;
    const char *signing_input;
    unsigned char digest[32];
    int kind;
} tillseal_rksv_payload;
typedef struct tillseal_rksv_receipt {
    struct tillseal_rksv_fields fields;
    const struct tillseal_rksv_payload *payload;
    struct tillseal_bytes signature;
    const char *jws;
    const char *qr;
    size_t qr_size;
    const char *ocr;
    size_t ocr_size;
    const char *print_words;
    const char *link_hash;
    const char *next_chain_value;
    int form;
    int purposes;
    int time_held;
} tillseal_rksv_receipt;
typedef struct tillseal_rksv_qr_code {
    size_t side;
    const unsigned char *modules;
    struct tillseal_bytes escpos;
    struct tillseal_bytes png;
    const char *svg;
} tillseal_rksv_qr_code;
typedef struct tillseal_rksv_algorithm_id {
    const char *country;
    unsigned int provider;
    int is_closed;
} tillseal_rksv_algorithm_id;
typedef struct tillseal_rksv_certificates {
    struct tillseal_bytes own;
    const struct tillseal_bytes *issuers;
    size_t issuer_count;
} tillseal_rksv_certificates;
typedef struct tillseal_rksv_handover {
    const char *jws;
    struct tillseal_rksv_certificates certificates;
} tillseal_rksv_handover;
typedef struct tillseal_rksv_container_entry {
    const char *id;
    size_t id_size;
    struct tillseal_bytes der;
    int is_certificate;
} tillseal_rksv_container_entry;
typedef struct tillseal_rksv_key_container {
    const char *aes_key;
    const struct tillseal_rksv_container_entry *entries;
    size_t entry_count;
} tillseal_rksv_key_container;
typedef struct tillseal_rksv_group {
    struct tillseal_rksv_certificates certificates;
    const char *const *receipts;
    size_t receipt_count;
} tillseal_rksv_group;
typedef struct tillseal_rksv_export {
    const struct tillseal_rksv_group *const *groups;
    size_t group_count;
} tillseal_rksv_export;
typedef int (*tillseal_write_function)(void *context, const void *data, size_t size);
typedef struct tillseal_rksv_signer_callbacks {
    size_t struct_size;
    void *context;
    int (*sign)(void *context, const struct tillseal_rksv_payload *payload, unsigned char *signature);
    struct tillseal_bytes certificates;
    struct tillseal_bytes public_key;
} tillseal_rksv_signer_callbacks;
typedef struct tillseal_rksv_identity {
    struct tillseal_bytes public_key;
    struct tillseal_rksv_certificates certificates;
    const char *provider;
} tillseal_rksv_identity;
typedef struct tillseal_pin_marks {
    size_t struct_size;
    void *context;
    int (*load)(void *context, const char *device, int *mark);
    int (*store)(void *context, const char *device, int mark);
} tillseal_pin_marks;
typedef struct tillseal_rksv_device {
    size_t struct_size;
    struct tillseal_rksv_signer *signer;
    const char *spec;
    int software_key;
    const char *key_id;
    const char *provider;
    struct tillseal_bytes certificates;
    struct tillseal_bytes public_key;
} tillseal_rksv_device;
typedef struct tillseal_rksv_setup {
    size_t struct_size;
    const struct tillseal_rksv_device *device;
    const char *aes_key;
    const char *start_receipt_id;
    size_t counter_bytes;
    int key_storage;
} tillseal_rksv_setup;
typedef struct tillseal_rksv_journal_options {
    size_t struct_size;
    const struct tillseal_access *access;
    const char *aes_key;
    tillseal_int64 (*clock)(void *context);
    void *context;
} tillseal_rksv_journal_options;
typedef struct tillseal_rksv_request {
    size_t struct_size;
    int type;
    tillseal_int64 amounts[5];
    const char *receipt_id;
    const char *device;
    const char *request_id;
    const char *record;
    int clock;
    int allow_unsigned_null;
} tillseal_rksv_request;
typedef struct tillseal_rksv_failure {
    const char *device;
    const char *code;
    const char *message;
    int is_fault;
} tillseal_rksv_failure;
typedef struct tillseal_rksv_duty {
    const char *code;
    const char *message;
} tillseal_rksv_duty;
typedef struct tillseal_rksv_booking {
    const struct tillseal_rksv_receipt *requested;
    const struct tillseal_rksv_receipt *const *receipts;
    size_t receipt_count;
    const struct tillseal_rksv_failure *const *failures;
    size_t failure_count;
    const struct tillseal_rksv_duty *const *due;
    size_t due_count;
    const char *state;
    int repeated;
} tillseal_rksv_booking;
typedef struct tillseal_rksv_device_status {
    const char *serial;
    const char *algorithm;
    struct tillseal_bytes public_key;
    struct tillseal_rksv_certificates certificates;
    const char *spec;
    const char *failure_code;
    const char *failure_message;
} tillseal_rksv_device_status;
typedef struct tillseal_rksv_status {
    const char *register_id;
    const char *aes_key_checksum;
    tillseal_int64 receipts;
    struct tillseal_wide total_cents;
    const char *last_time;
    const char *outage_since;
    const struct tillseal_rksv_device_status *const *devices;
    size_t device_count;
    const struct tillseal_rksv_duty *const *due;
    size_t due_count;
    int is_closed;
    int is_backup;
} tillseal_rksv_status;
typedef struct tillseal_rksv_export_options {
    size_t struct_size;
    const char *from;
    const char *until;
    int without_aes_key;
} tillseal_rksv_export_options;
typedef struct tillseal_rksv_sources {
    size_t struct_size;
    const char *const *paths;
    size_t path_count;
    const struct tillseal_audit_options *keys;
    int accept_faults;
    int no_later_receipts;
} tillseal_rksv_sources;
typedef struct tillseal_rksv_register_options {
    size_t struct_size;
    const char *aes_key;
    const struct tillseal_rksv_device *devices;
    size_t device_count;
    int (*is_used)(void *context, const char *receipt_id);
    void *context;
} tillseal_rksv_register_options;
typedef struct tillseal_insika_price {
    tillseal_int64 cents;
    int vat_class;
    unsigned int rate;
} tillseal_insika_price;
typedef struct tillseal_insika_item {
    size_t struct_size;
    const char *name;
    size_t name_size;
    const char *quantity;
    size_t quantity_size;
    const char *unit;
    size_t unit_size;
    const struct tillseal_insika_price *prices;
    size_t price_count;
    const char *start;
    const unsigned int *distance;
    struct tillseal_bytes objects;
    int discount;
    int third_party;
} tillseal_insika_item;
typedef struct tillseal_insika_sale {
    size_t struct_size;
    const char *operator_name;
    size_t operator_name_size;
    const struct tillseal_insika_item *items;
    size_t item_count;
    const char *profile;
    int net;
    int training;
    int delivery_note;
} tillseal_insika_sale;
typedef struct tillseal_insika_command {
    struct tillseal_bytes items;
    struct tillseal_bytes apdu;
} tillseal_insika_command;
typedef struct tillseal_insika_stored_record {
    int is_report;
    struct tillseal_bytes request;
    struct tillseal_bytes response;
    struct tillseal_bytes items;
    const char *profile;
} tillseal_insika_stored_record;
typedef struct tillseal_insika_turnover {
    int vat_class;
    unsigned int rate;
    struct tillseal_wide turnover;
    struct tillseal_wide negative;
    struct tillseal_wide vat;
    struct tillseal_wide third_party;
    int overflow;
    int rate_changed;
} tillseal_insika_turnover;
typedef struct tillseal_insika_record {
    struct tillseal_insika_stored_record stored;
    unsigned int sequence;
    const char *tim;
    const char *time;
    struct tillseal_bytes item_hash;
    struct tillseal_bytes signature;
    struct tillseal_bytes signed_bytes;
    const struct tillseal_insika_turnover *const *turnovers;
    size_t turnover_count;
    int repeated;
    const struct tillseal_insika_record *recovered;
} tillseal_insika_record;
typedef struct tillseal_insika_order {
    size_t struct_size;
    int type;
    const struct tillseal_insika_sale *sale;
    struct tillseal_bytes data;
    const char *profile;
    const char *pin;
    const char *time;
    const char *request_id;
} tillseal_insika_order;
typedef struct tillseal_insika_info {
    const char *tim;
    const char *version;
    struct tillseal_bytes certificate;
    int mode;
    unsigned int currency;
    unsigned int last_transaction;
    unsigned int last_report;
    int is_pending;
} tillseal_insika_info;
typedef struct tillseal_insika_card_status {
    const char *tim;
    const char *last_month;
    int life_cycle;
    unsigned int last_transaction;
    unsigned int last_report;
} tillseal_insika_card_status;
typedef struct tillseal_insika_personalisation {
    size_t struct_size;
    const char *date;
    const char *taxpayer;
    size_t taxpayer_size;
    const char *pin;
    unsigned int number;
    unsigned int currency;
    unsigned int country;
    unsigned int months;
    int mode;
    int life_cycle;
} tillseal_insika_personalisation;
typedef struct tillseal_insika_journal_options {
    size_t struct_size;
    struct tillseal_card *card;
    const char *spec;
    const struct tillseal_access *access;
    int take_over;
} tillseal_insika_journal_options;
typedef struct tillseal_sicct_slot_status {
    unsigned int number;
    unsigned int status;
    const char *meaning;
} tillseal_sicct_slot_status;
typedef struct tillseal_sicct_terminal_status {
    const char *name;
    const char *maker;
    const char *sicct_version;
    const char *software_version;
    const unsigned int *units;
    size_t unit_count;
    const struct tillseal_sicct_slot_status *const *slots;
    size_t slot_count;
} tillseal_sicct_terminal_status;
typedef struct tillseal_sicct_answer {
    struct tillseal_bytes data;
    unsigned int status;
    int is_success;
    const char *meaning;
    const struct tillseal_fields *fields;
} tillseal_sicct_answer;
typedef struct tillseal_sicct_service_description {
    const char *name;
    const char *address;
    int has_tls;
    unsigned char mac[6];
} tillseal_sicct_service_description;
typedef struct tillseal_sicct_service_descriptions {
    const struct tillseal_sicct_service_description *const *items;
    size_t count;
} tillseal_sicct_service_descriptions;
typedef struct tillseal_sicct_event {
    int type;
    unsigned int unit;
    const char *text;
    struct tillseal_bytes data;
} tillseal_sicct_event;
#ifdef __cplusplus
extern "C" {
#endif
const char *tillseal_version(void);
const char *tillseal_error_code(void);
const char *tillseal_error_message(void);
int tillseal_set_language(const char *locale);
void tillseal_free(void *result);
int tillseal_wide_to_text(const tillseal_wide *number, char **text);
int tillseal_wide_from_text(const char *text, tillseal_wide *number);
int tillseal_parse_euros(const char *text, tillseal_int64 *cents);
int tillseal_card_new(const tillseal_card_callbacks *callbacks, tillseal_card **card);
int tillseal_card_open(const char *spec,
                       const tillseal_access *access,
                       tillseal_card **card);
int tillseal_card_begin(tillseal_card *card, tillseal_bytes **atr);
int tillseal_card_transmit(tillseal_card *card,
                           const unsigned char *command,
                           size_t command_size,
                           tillseal_bytes **response);
int tillseal_card_end(tillseal_card *card);
int tillseal_fields_decode(const char *layout,
                           const unsigned char *message,
                           size_t message_size,
                           tillseal_fields **fields);
int tillseal_fields_encode(const char *layout,
                           const tillseal_field *fields,
                           size_t field_count,
                           tillseal_bytes **message);
int tillseal_fields_to_text(const tillseal_field *fields, size_t field_count, char **text);
int tillseal_verify(const void *input,
                    size_t input_size,
                    const tillseal_audit_options *options,
                    tillseal_report **report);
int tillseal_verify_file(const char *path,
                         const tillseal_audit_options *options,
                         tillseal_report **report);
int tillseal_audit_new(const tillseal_audit_options *options, tillseal_audit **audit);
int tillseal_audit_push(tillseal_audit *audit, const void *input, size_t input_size);
int tillseal_audit_end_part(tillseal_audit *audit, const char *name);
int tillseal_audit_add_file(tillseal_audit *audit, const char *path);
int tillseal_audit_finish(tillseal_audit *audit, tillseal_report **report);
int tillseal_report_render(const tillseal_report *report, int format, char **text);
int tillseal_rksv_receipt_decode(const char *text,
                                 size_t text_size,
                                 tillseal_rksv_receipt **receipt);
int tillseal_rksv_receipt_encode(const char *payload,
                                 size_t payload_size,
                                 const unsigned char *signature,
                                 size_t signature_size,
                                 tillseal_rksv_receipt **receipt);
int tillseal_rksv_receipt_is_signed_by(const tillseal_rksv_receipt *receipt,
                                       const unsigned char *key,
                                       size_t key_size,
                                       int *is_signed);
int tillseal_rksv_receipt_qr_code(const tillseal_rksv_receipt *receipt,
                                  tillseal_rksv_qr_code **code);
int tillseal_rksv_payload_encode(const tillseal_rksv_fields *fields,
                                 tillseal_rksv_payload **payload);
int tillseal_rksv_payload_decode(const char *text,
                                 size_t text_size,
                                 tillseal_rksv_payload **payload);
int tillseal_rksv_fields_to_json(const tillseal_rksv_fields *fields, char **json);
int tillseal_rksv_fields_from_json(const char *algorithm,
                                   const void *json,
                                   size_t json_size,
                                   tillseal_rksv_fields **fields);
int tillseal_rksv_algorithm_id_decode(const char *text, tillseal_rksv_algorithm_id **algorithm);
int tillseal_rksv_start_chain_value(const char *register_id, size_t register_id_size, char **chain);
int tillseal_rksv_aes_key_generate(char **aes_key);
int tillseal_rksv_aes_key_checksum(const char *aes_key, char **checksum);
int tillseal_rksv_counter_encrypt(const char *aes_key,
                                  const tillseal_rksv_fields *fields,
                                  const tillseal_wide *cents,
                                  size_t counter_bytes,
                                  char **counter);
int tillseal_rksv_counter_decrypt(const char *aes_key,
                                  const tillseal_rksv_fields *fields,
                                  tillseal_wide *cents);
int tillseal_rksv_handover_to_json(const tillseal_rksv_handover *handover, char **json);
int tillseal_rksv_handover_from_json(const void *json,
                                     size_t json_size,
                                     tillseal_rksv_handover **handover);
int tillseal_rksv_key_container_to_json(const tillseal_rksv_key_container *container,
                                        char **json);
int tillseal_rksv_key_container_from_json(const void *json,
                                          size_t json_size,
                                          tillseal_rksv_key_container **container);
int tillseal_rksv_export_from_json(const void *json,
                                   size_t json_size,
                                   tillseal_rksv_export **dep);
int tillseal_rksv_export_writer_new(tillseal_write_function write,
                                    void *context,
                                    tillseal_rksv_export_writer **writer);
int tillseal_rksv_export_writer_begin_group(tillseal_rksv_export_writer *writer,
                                            const tillseal_rksv_certificates *certificates);
int tillseal_rksv_export_writer_add(tillseal_rksv_export_writer *writer, const char *jws);
int tillseal_rksv_export_writer_finish(tillseal_rksv_export_writer *writer);
int tillseal_rksv_signer_new(const tillseal_rksv_signer_callbacks *callbacks,
                             tillseal_rksv_signer **signer);
int tillseal_rksv_signer_from_key(const void *key,
                                  size_t key_size,
                                  tillseal_rksv_signer **signer);
int tillseal_rksv_signer_open(const char *spec,
                              const tillseal_access *access,
                              tillseal_rksv_signer **signer);
int tillseal_rksv_signer_identity(tillseal_rksv_signer *signer,
                                  tillseal_rksv_identity **identity);
int tillseal_rksv_signer_sign(tillseal_rksv_signer *signer,
                              const char *payload,
                              size_t payload_size,
                              unsigned char *signature);
int tillseal_rksv_signer_from_card(tillseal_card *card,
                                   const tillseal_access *access,
                                   const tillseal_pin_marks *marks,
                                   tillseal_rksv_signer **signer);
int tillseal_reset_refused_pins(const tillseal_access *access);
int tillseal_rksv_emulated_card_new(const char *pin,
                                    const unsigned char *key,
                                    tillseal_int64 valid_from,
                                    tillseal_card **card);
int tillseal_rksv_journal_create(const char *path,
                                 const char *register_id,
                                 const tillseal_rksv_setup *setup,
                                 const tillseal_rksv_journal_options *options,
                                 tillseal_rksv_journal **journal);
int tillseal_rksv_journal_open(const char *path,
                               const tillseal_rksv_journal_options *options,
                               tillseal_rksv_journal **journal);
int tillseal_rksv_journal_book(tillseal_rksv_journal *journal,
                               const tillseal_rksv_request *request,
                               tillseal_rksv_booking **booking);
int tillseal_rksv_journal_receipt(tillseal_rksv_journal *journal,
                                  const char *receipt_id,
                                  tillseal_rksv_booking **booking);
int tillseal_rksv_journal_status(tillseal_rksv_journal *journal,
                                 tillseal_rksv_status **status);
int tillseal_rksv_journal_acknowledge(tillseal_rksv_journal *journal);
int tillseal_rksv_journal_aes_key(tillseal_rksv_journal *journal, char **aes_key);
int tillseal_rksv_journal_attach_signer(tillseal_rksv_journal *journal,
                                        const char *serial,
                                        tillseal_rksv_signer *signer);
int tillseal_rksv_journal_add_device(tillseal_rksv_journal *journal,
                                     const tillseal_rksv_device *device,
                                     int replace);
int tillseal_rksv_journal_retire_device(tillseal_rksv_journal *journal, const char *serial);
int tillseal_rksv_journal_export(tillseal_rksv_journal *journal,
                                 const char *folder,
                                 const tillseal_rksv_export_options *options);
int tillseal_rksv_journal_backup(tillseal_rksv_journal *journal, const char *path);
int tillseal_rksv_journal_restore(const char *backup,
                                  const char *path,
                                  const tillseal_rksv_sources *sources,
                                  const tillseal_rksv_journal_options *options,
                                  tillseal_rksv_journal **journal);
int tillseal_rksv_journal_import(const char *path,
                                 const tillseal_rksv_sources *sources,
                                 const tillseal_rksv_setup *setup,
                                 const tillseal_rksv_journal_options *options,
                                 tillseal_rksv_journal **journal);
int tillseal_rksv_register_new(const tillseal_rksv_register_options *options,
                               tillseal_rksv_register **till);
int tillseal_rksv_register_new_state(tillseal_rksv_register *till,
                                     const char *register_id,
                                     size_t counter_bytes,
                                     char **state);
int tillseal_rksv_register_book(tillseal_rksv_register *till,
                                const char *state,
                                const tillseal_rksv_request *request,
                                tillseal_int64 now,
                                tillseal_rksv_booking **booking);
int tillseal_rksv_register_status(tillseal_rksv_register *till,
                                  const char *state,
                                  tillseal_int64 now,
                                  tillseal_rksv_status **status);
int tillseal_rksv_register_key_container(tillseal_rksv_register *till, char **json);
int tillseal_rksv_register_take_over(tillseal_rksv_register *till,
                                     const tillseal_report *report,
                                     size_t counter_bytes,
                                     int accept_faults,
                                     char **state);
int tillseal_rksv_register_replay(tillseal_rksv_register *till,
                                  const char *state,
                                  const char *jws,
                                  char **next_state);
int tillseal_rksv_state_acknowledge(const char *state, tillseal_int64 now, char **next_state);
int tillseal_rksv_state_retire(const char *state, const char *serial, char **next_state);
int tillseal_rksv_state_begin_new_series(const char *state, char **next_state);
int tillseal_insika_sale_encode(const tillseal_insika_sale *sale,
                                const char *time,
                                int mode,
                                unsigned int currency,
                                tillseal_insika_command **command);
int tillseal_insika_record_decode(const tillseal_insika_stored_record *stored,
                                  tillseal_insika_record **record);
int tillseal_insika_record_is_signed_by(const tillseal_insika_stored_record *stored,
                                        const unsigned char *certificate,
                                        size_t certificate_size,
                                        int *is_signed);
int tillseal_insika_client_connect(tillseal_card *card, tillseal_insika_client **client);
int tillseal_insika_client_load(tillseal_card *card,
                                const char *state,
                                tillseal_insika_client **client);
int tillseal_insika_client_state(tillseal_insika_client *client, char **state);
int tillseal_insika_client_prepare(tillseal_insika_client *client,
                                   const tillseal_insika_order *order);
int tillseal_insika_client_sign(tillseal_insika_client *client,
                                tillseal_insika_record **record);
int tillseal_insika_client_recover(tillseal_insika_client *client,
                                   tillseal_insika_record **record);
int tillseal_insika_client_accept_gap(tillseal_insika_client *client);
int tillseal_insika_client_info(tillseal_insika_client *client,
                                tillseal_insika_info **info);
int tillseal_insika_client_status(tillseal_insika_client *client,
                                  tillseal_insika_card_status **status);
int tillseal_insika_emulated_tim_new(const tillseal_insika_personalisation *personalisation,
                                     const unsigned char *random,
                                     tillseal_card **card);
int tillseal_insika_emulated_tim_to_json(tillseal_card *card, char **state);
int tillseal_insika_emulated_tim_from_json(const char *state, tillseal_card **card);
int tillseal_insika_emulated_tim_inject(tillseal_card *card, int fault);
int tillseal_insika_export_writer_new(tillseal_write_function write,
                                      void *context,
                                      tillseal_insika_export_writer **writer);
int tillseal_insika_export_writer_begin_card(tillseal_insika_export_writer *writer,
                                             const char *state);
int tillseal_insika_export_writer_add(tillseal_insika_export_writer *writer,
                                      const tillseal_insika_stored_record *stored);
int tillseal_insika_export_writer_finish(tillseal_insika_export_writer *writer);
int tillseal_insika_journal_create(const char *path,
                                   const tillseal_insika_journal_options *options,
                                   tillseal_insika_journal **journal);
int tillseal_insika_journal_open(const char *path,
                                 const tillseal_insika_journal_options *options,
                                 tillseal_insika_journal **journal);
int tillseal_insika_journal_sign(tillseal_insika_journal *journal,
                                 const tillseal_insika_order *order,
                                 tillseal_insika_record **record);
int tillseal_insika_journal_repair(tillseal_insika_journal *journal,
                                   tillseal_insika_record **record);
int tillseal_insika_journal_record(tillseal_insika_journal *journal,
                                   int is_report,
                                   unsigned int number,
                                   tillseal_insika_record **record);
int tillseal_insika_journal_accept_gap(tillseal_insika_journal *journal);
int tillseal_insika_journal_info(tillseal_insika_journal *journal,
                                 tillseal_insika_info **info);
int tillseal_insika_journal_status(tillseal_insika_journal *journal,
                                   tillseal_insika_card_status **status);
int tillseal_insika_journal_export(tillseal_insika_journal *journal,
                                   const char *path,
                                   const char *from,
                                   const char *until);
int tillseal_sicct_client_new(const char *address,
                              const tillseal_access *access,
                              tillseal_sicct_client **client);
int tillseal_sicct_client_connect(tillseal_sicct_client *client);
int tillseal_sicct_client_slot(tillseal_sicct_client *client,
                               unsigned int slot,
                               tillseal_card **card);
int tillseal_sicct_client_status(tillseal_sicct_client *client,
                                 tillseal_sicct_terminal_status **status);
int tillseal_sicct_client_show(tillseal_sicct_client *client,
                               const char *text,
                               unsigned int seconds);
int tillseal_sicct_client_send(tillseal_sicct_client *client,
                               unsigned int unit,
                               const unsigned char *command,
                               size_t command_size,
                               tillseal_sicct_answer **answer);
int tillseal_sicct_discover(const char *target,
                            unsigned int wait_ms,
                            tillseal_sicct_service_descriptions **found);
int tillseal_sicct_client_next_event(tillseal_sicct_client *client,
                                     unsigned int timeout_ms,
                                     tillseal_sicct_event **event);
int tillseal_sicct_client_pair(tillseal_sicct_client *client,
                               const char *text,
                               unsigned char *secret);
int tillseal_sicct_client_check_pairing(tillseal_sicct_client *client,
                                        const unsigned char *secret);
int tillseal_sicct_client_join_pairing(tillseal_sicct_client *client,
                                       const unsigned char *secret);
#ifdef __cplusplus
}
#endif
#pragma pack(pop)
#endif
