/* The kinds rksv.journal and insika.journal, which a library without `host` cannot run. */

#define _GNU_SOURCE

#include "runner.h"

#ifdef WITHOUT_HOST

const kind journal_kinds[] = {{"rksv.journal", NULL}, {"insika.journal", NULL}, {NULL, NULL}};

#else

#include <dirent.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define EXPORT_FILE "dep-export.json"
#define KEY_FILE "cryptographicMaterialContainer.json"
/* Ends the step with the library's code if the call fails. */
#define TRY(call) do { if ((call) != TILLSEAL_OK) return tillseal_error_code(); } while (0)
#define FORMAT(...) json_string_value(own_json(json_sprintf(__VA_ARGS__)))

/* A till of either standard: it has a card or a device. */
typedef struct {
    tillseal_card *card;
    tillseal_rksv_device device;
    const char *folder;
    struct {
        const char *path;
        void *journal;
    } open[8];
} shop;

static void need(int holds, const char *path)
{
    if (!holds)
        fault("cannot work on", path);
}

static const char *path_in(const shop *till, json_t *step, const char *name)
{
    const char *given = text(step, name), *slash = strchr(given, '/');
    if (slash != NULL)
        mkdir(FORMAT("%s/%.*s", till->folder, (int)(slash - given), given), 0700);
    return FORMAT("%s/%s", till->folder, given);
}

static char *read_all(const char *path, size_t *size)
{
    struct stat about;
    FILE *file = fopen(path, "rb");

    need(file != NULL && fstat(fileno(file), &about) == 0, path);
    char *content = zeroed((size_t)about.st_size, 1);
    *size = fread(content, 1, (size_t)about.st_size, file);
    fclose(file);
    return content;
}

static void write_all(const char *path, const char *content, size_t size)
{
    FILE *file = fopen(path, "wb");
    need(file != NULL && fwrite(content, 1, size, file) == size && fclose(file) == 0, path);
}

static void copy(const char *from, const char *to)
{
    DIR *folder = opendir(from);
    size_t size;

    if (folder == NULL) {
        const char *content = read_all(from, &size);
        write_all(to, content, size);
        return;
    }
    need(mkdir(to, 0700) == 0, to);
    for (struct dirent *entry; (entry = readdir(folder)) != NULL;)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            copy(FORMAT("%s/%s", from, entry->d_name), FORMAT("%s/%s", to, entry->d_name));
    closedir(folder);
}

static int remove_one(const char *path, const struct stat *about, int type, struct FTW *place)
{
    return remove(path);
}

static void remove_all(const char *path)
{
    need(nftw(path, remove_one, 4, FTW_DEPTH | FTW_PHYS) == 0, path);
}

static void damage(const char *path, tillseal_bytes find)
{
    size_t size;
    char *content = read_all(path, &size), *found;

    need(memmem(content, size, find.data, find.size) != NULL, path);
    while ((found = memmem(content, size, find.data, find.size)) != NULL)
        found[find.size - 1] ^= 1;
    write_all(path, content, size);
}

static const char *audit(int written, const char *path, tillseal_audit_options *options)
{
    static const char *const VERDICTS[] = {"valid", "invalid", "incomplete"};
    const char *lack = "journal.export_incomplete";
    tillseal_report *report;

    if (written != TILLSEAL_OK && strcmp(tillseal_error_code(), lack) != 0)
        return tillseal_error_code();
    options->struct_size = sizeof *options;
    options->threads = 1;
    GET(report, tillseal_verify_file(path, options, &report));
    return FORMAT("%s %d", written != TILLSEAL_OK ? lack : name_of(report->verdict, VERDICTS, COUNT(VERDICTS)),
                  (int)report->receipts);
}

static const char *rksv_bring_in(shop *till, json_t *step, const char *at, const char *to)
{
    const char *dep = NULL;
    tillseal_rksv_sources sources = {sizeof sources, &dep, 1};
    tillseal_rksv_journal *journal;

    if (is(step, "do", "import")) {
        tillseal_audit_options keys = {sizeof keys, .keys_file = FORMAT("%s/" KEY_FILE, at)};
        tillseal_rksv_setup setup = {sizeof setup, &till->device};
        tillseal_rksv_key_container *container;
        size_t size;
        const char *content = read_all(keys.keys_file, &size);

        GET(container, tillseal_rksv_key_container_from_json(content, size, &container));
        setup.aes_key = container->aes_key;
        dep = FORMAT("%s/" EXPORT_FILE, at);
        sources.keys = &keys;
        TRY(tillseal_rksv_journal_import(to, &sources, &setup, NULL, &journal));
    } else {
        if (json_object_get(step, "later") != NULL)
            dep = FORMAT("%s/" EXPORT_FILE, path_in(till, step, "later"));
        else
            sources = (tillseal_rksv_sources){sizeof sources, .no_later_receipts = 1};
        TRY(tillseal_rksv_journal_restore(at, to, &sources, NULL, &journal));
    }
    tillseal_free(journal);
    return "ok";
}

static const char *rksv_act(shop *till, json_t *step, const char *at, const char *to, tillseal_rksv_journal **journal)
{
    tillseal_rksv_request request = {sizeof request};
    tillseal_rksv_booking *made = NULL;

    if (is(step, "do", "restore") || is(step, "do", "import"))
        return rksv_bring_in(till, step, at, to);
    if (is(step, "do", "create")) {
        TRY(tillseal_rksv_journal_create(at, "KASSE-1", &(tillseal_rksv_setup){sizeof(tillseal_rksv_setup), &till->device},
                                         NULL, journal));
        return "ok";
    }
    if (*journal == NULL) {
        TRY(tillseal_rksv_journal_open(at, NULL, journal));
        TRY(tillseal_rksv_journal_attach_signer(*journal, NULL, till->device.signer));
    }
    if (is(step, "do", "sell")) {
        request.amounts[0] = 100;
        request.request_id = text(step, "id");
        TRY(tillseal_rksv_journal_book(*journal, &request, &made));
    } else if (is(step, "do", "closing")) {
        request.type = TILLSEAL_RKSV_CLOSING;
        TRY(tillseal_rksv_journal_book(*journal, &request, &made));
    } else if (is(step, "do", "look_up")) {
        TRY(tillseal_rksv_journal_look_up(*journal, text(step, "id"), &made));
        if (made == NULL)
            return "none";
    } else if (is(step, "do", "export")) {
        return audit(tillseal_rksv_journal_export(*journal, to, NULL), FORMAT("%s/" EXPORT_FILE, to),
                     &(tillseal_audit_options){.keys_file = FORMAT("%s/" KEY_FILE, to)});
    } else if (is(step, "do", "adopt")) {
        TRY(tillseal_rksv_journal_adopt(*journal));
    } else if (is(step, "do", "hand_over")) {
        TRY(tillseal_rksv_journal_hand_over(*journal));
    } else if (is(step, "do", "backup")) {
        TRY(tillseal_rksv_journal_backup(*journal, to));
    } else if (is(step, "do", "add_software_key")) {
        tillseal_rksv_device device = {sizeof device, .software_key = 1, .key_id = "U:ATU12345678-K2"};
        TRY(tillseal_rksv_journal_add_device(*journal, &device, 0));
    } else {
        fault("unknown step", text(step, "do"));
    }
    return made == NULL ? "ok" : (own(made), made->requested->fields.receipt_id);
}

static const char *insika_act(shop *till, json_t *step, const char *at, const char *to, tillseal_insika_journal **journal)
{
    tillseal_insika_journal_options options = {sizeof options, till->card};
    tillseal_insika_record *made = NULL;

    if (is(step, "do", "restore")) {
        tillseal_insika_journal *restored;
        TRY(tillseal_insika_journal_restore(at, to, &options, &restored));
        tillseal_free(restored);
        return "ok";
    }
    if (is(step, "do", "create")) {
        TRY(tillseal_insika_journal_create(at, &options, journal));
        return "ok";
    }
    if (*journal == NULL)
        TRY(tillseal_insika_journal_open(at, &options, journal));
    if (is(step, "do", "sell")) {
        const tillseal_insika_price price = {100, TILLSEAL_INSIKA_VAT_STANDARD, 1900};
        const tillseal_insika_item item = {sizeof item, text(step, "id"), .prices = &price, .price_count = 1};
        const tillseal_insika_sale sale = {sizeof sale, "Anna", .items = &item, .item_count = 1};
        const tillseal_insika_order order = {sizeof order, .sale = &sale, .request_id = item.name};
        TRY(tillseal_insika_journal_sign(*journal, &order, &made));
    } else if (is(step, "do", "look_up")) {
        TRY(tillseal_insika_journal_look_up(*journal, text(step, "id"), &made));
        if (made == NULL)
            return "none";
    } else if (is(step, "do", "export")) {
        tillseal_insika_info *info;
        GET(info, tillseal_insika_journal_info(*journal, &info));
        return audit(tillseal_insika_journal_export(*journal, to, NULL, NULL), to,
                     &(tillseal_audit_options){.certificates = &info->certificate, .certificate_count = 1});
    } else if (is(step, "do", "adopt")) {
        TRY(tillseal_insika_journal_adopt(*journal));
    } else if (is(step, "do", "hand_over")) {
        TRY(tillseal_insika_journal_hand_over(*journal));
    } else if (is(step, "do", "backup")) {
        TRY(tillseal_insika_journal_backup(*journal, to));
    } else {
        fault("unknown step", text(step, "do"));
    }
    return made == NULL ? "ok" : (own(made), FORMAT("%u", made->sequence));
}

/* Where the journal that was opened at `path` is kept. */
static void **slot_of(shop *till, const char *path)
{
    for (size_t i = 0; i < COUNT(till->open); i++) {
        if (till->open[i].path == NULL)
            till->open[i].path = path;
        if (strcmp(till->open[i].path, path) == 0)
            return &till->open[i].journal;
    }
    fault("too many journals for", path);
}

static const char *take(shop *till, json_t *step)
{
    const char *at = path_in(till, step, "at"), *to = json_object_get(step, "to") ? path_in(till, step, "to") : NULL;
    void **journal = slot_of(till, at);

    if (is(step, "do", "close")) {
        tillseal_free(*journal);
        *journal = NULL;
    } else if (is(step, "do", "copy")) {
        copy(at, to);
    } else if (is(step, "do", "rename")) {
        need(rename(at, to) == 0, at);
    } else if (is(step, "do", "link")) {
        need(link(at, to) == 0, at);
    } else if (is(step, "do", "delete")) {
        remove_all(at);
    } else if (is(step, "do", "damage")) {
        damage(at, hex(member(step, "find")));
    } else if (till->card != NULL) {
        return insika_act(till, step, at, to, (tillseal_insika_journal **)journal);
    } else {
        return rksv_act(till, step, at, to, (tillseal_rksv_journal **)journal);
    }
    return "ok";
}

static json_t *play_steps(shop till, json_t *input)
{
    json_t *results = own_json(json_array()), *series = own_json(json_object()), *step;
    char folder[] = "journal-XXXXXX";
    size_t index;

    need((till.folder = mkdtemp(folder)) != NULL, folder);
    json_array_foreach(member(input, "steps"), index, step) {
        const char *result = take(&till, step), *dash = strchr(result, '-');
        if (dash != NULL) {
            const char *name = FORMAT("%.*s", (int)(dash - result), result);
            if (json_object_get(series, name) == NULL)
                json_object_set_new(series, name, json_integer((json_int_t)json_object_size(series) + 1));
            result = FORMAT("S%u%s", number(series, name), dash);
        }
        json_array_append_new(results, json_string(result));
    }
    for (size_t i = 0; i < COUNT(till.open); i++)
        tillseal_free(till.open[i].journal);
    remove_all(folder);
    return json_pack("{sO}", "results", results);
}

static json_t *rksv(json_t *input, json_t *expect)
{
    return play_steps((shop){.device = own_device(NULL)}, input);
}

static json_t *insika(json_t *input, json_t *expect)
{
    static unsigned char key[32];
    const time_t yesterday = time(NULL) - 86400;
    char date[11];
    tillseal_insika_personalisation entries = {sizeof entries, date, .life_cycle = TILLSEAL_INSIKA_LIFE_ACTIVATED};
    shop till = {NULL};

    key[0]++;
    strftime(date, sizeof date, "%Y-%m-%d", gmtime(&yesterday));
    GET(till.card, tillseal_insika_emulated_tim_new(&entries, key, &till.card));
    return play_steps(till, input);
}

const kind journal_kinds[] = {{"rksv.journal", rksv}, {"insika.journal", insika}, {NULL, NULL}};

#endif
