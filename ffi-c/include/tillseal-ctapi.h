/*
 * The CT-API of libtillseal_ctapi, which reaches card terminals on the network over SICCT.
 * A program that has a ctapi.h of its own does not need this file. The guide is docs/c.md.
 */

#ifndef TILLSEAL_CTAPI_H
#define TILLSEAL_CTAPI_H

#ifdef _WIN32
#define CT_CALL __stdcall
#else
#define CT_CALL
#endif

#define CT_OK 0
#define CT_ERR_INVALID (-1) /* a wrong argument or setting */
#define CT_ERR_CT (-8)      /* the terminal refuses, or is not trusted */
#define CT_ERR_TRANS (-10)  /* no connection, or the answer was lost */
#define CT_ERR_MEMORY (-11) /* the command ran, and its response does not fit */
#define CT_ERR_HTSI (-128)  /* a fault in the library */

#define CT_ADDRESS_SLOT_1 0 /* Slots 2 to 14 have their own numbers. */
#define CT_ADDRESS_TERMINAL 1
#define CT_ADDRESS_HOST 2

#ifdef __cplusplus
extern "C" {
#endif

/* Connects to the terminal that the variable TILLSEAL_CTAPI_<pn> names, and calls it `ctn`. */
signed char CT_CALL CT_init(unsigned short ctn, unsigned short pn);

/*
 * Sends a command to `*dad`. `*lenr` is the room in `response`, and becomes the response's length.
 * Afterwards `*sad` is who answered, and `*dad` is who asked.
 */
signed char CT_CALL CT_data(unsigned short ctn, unsigned char *dad, unsigned char *sad,
                            unsigned short lenc, unsigned char *command, unsigned short *lenr,
                            unsigned char *response);

/* Ends the session. */
signed char CT_CALL CT_close(unsigned short ctn);

#ifdef __cplusplus
}
#endif

#endif
