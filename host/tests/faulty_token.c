/* SoftHSM with the faults of other modules. It claims a clock and leaves the time blank, and the
 * next login fails with the code that stands in the file FAULT. MODULE is SoftHSM's library. */

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

typedef unsigned long ulong;

/* CK_FUNCTION_LIST of PKCS#11 2.40. */
struct functions {
    unsigned char version[2];
    void *first[6];
    ulong (*get_token_info)(ulong slot, void *info);
    void *between[11];
    ulong (*login)(ulong session, ulong user, void *pin, ulong length);
    void *rest[49];
};

/* CK_TOKEN_INFO. */
struct token_info {
    char names[96];
    ulong flags;
    ulong numbers[10];
    unsigned char versions[4];
    char time[16];
};

static struct functions *real, faulty;

static ulong get_token_info(ulong slot, void *memory) {
    struct token_info *info = memory;
    ulong result = real->get_token_info(slot, info);
    info->flags |= 0x40;
    memset(info->time, ' ', sizeof info->time);
    return result;
}

static ulong login(ulong session, ulong user, void *pin, ulong length) {
    FILE *file = fopen(FAULT, "r");
    if (!file) {
        return real->login(session, user, pin, length);
    }
    int code = fgetc(file);
    fclose(file);
    remove(FAULT);
    return (ulong)code;
}

ulong C_GetFunctionList(struct functions **list) {
    ulong (*get)(struct functions **);
    *(void **)&get = dlsym(dlopen(MODULE, RTLD_NOW), "C_GetFunctionList");
    get(&real);
    faulty = *real;
    faulty.get_token_info = get_token_info;
    faulty.login = login;
    *list = &faulty;
    return 0;
}
