/* What 802.11n takes from the legacy frame: its preamble, its header and its way of coding. */
#ifndef MCLAB_BURST_FRAMES_WIFI_H
#define MCLAB_BURST_FRAMES_WIFI_H

#include "burst/plan.h"

enum { WIFI_RATES = 8, WIFI_MAX_DATA = 52, WIFI_MAX_CODED = 6 * WIFI_MAX_DATA };

/* A constellation, a code and an interleaver. */
typedef struct {
    mclab_qam qam;
    mclab_code code;
    size_t n_data, n_bits; /* in a symbol */
    uint16_t
        places[WIFI_MAX_CODED]; /* where each coded bit goes, in the order of mclab_qam_soft() */
    uint16_t outputs[WIFI_MAX_CODED]; /* and back: each one's place for the decoder */
} wifi_mode;

typedef struct {
    wifi_mode modes[2 * WIFI_RATES]; /* the legacy rates from the lowest, then those of 802.11n */
    unsigned mode_to_send;
    bool sends_short_guard;
    mclab_viterbi *viterbi;
    uint8_t *bits, *coded;
} wifi_state;

/* Makes the plan of the legacy frame, with room for so many symbols and bytes of data. */
bool mclab_wifi_plan(frame_plan *self, const mclab_frame_format *format, size_t max_symbols,
                     size_t max_bytes, mclab_error *error);

/* Makes a set of so many data carriers and the four pilots. */
bool mclab_wifi_carriers(frame_plan *plan, carrier_set *set, size_t n_data, mclab_error *error);

/* The long training symbol, from carrier -28 to 28. */
float mclab_wifi_training(int carrier);

/* `columns` is the width of the interleaver. */
void mclab_wifi_mode_init(wifi_mode *self, const char *qam, const char *code, size_t n_data,
                          size_t columns);

/* Fills in the content of so many bytes, sent in this mode. */
void mclab_wifi_describe(const frame_plan *plan, unsigned mode, size_t n_bytes, size_t prefix,
                         frame_content *content);

/* Writes the points of a legacy header. */
void mclab_wifi_map_header(const frame_plan *plan, unsigned mode, size_t n_bytes,
                           mclab_cf32 *points);

/* These are as in frame_kind. */
bool mclab_wifi_read_header(frame_plan *plan, const mclab_cf32 *points, const float *weights,
                            frame_content *content);
void mclab_wifi_encode(frame_plan *plan, const frame_content *content, const uint8_t *bytes,
                       mclab_cf32 *points);
void mclab_wifi_decode(frame_plan *plan, frame_content *content, const mclab_cf32 *points,
                       const float *weights, uint8_t *bytes);
int mclab_wifi_examine(frame_plan *plan, const mclab_cf32 *points, const float *weights,
                       frame_content *content);
void mclab_wifi_release(void *state);

#endif
