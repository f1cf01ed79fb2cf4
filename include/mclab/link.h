/* A whole OFDM link, made of the kernels that the blocks use.
 *
 * The signal passes the transmitter, the impairments in the order of mclab/settings.h's table, and
 * the receiver. It is simulated in frames. A frame depends only on the seed and its number, so
 * frames are independent of each other and can be run in any order, anywhere. */
#ifndef MCLAB_LINK_H
#define MCLAB_LINK_H

#include <mclab/amplifier.h>
#include <mclab/fading.h>
#include <mclab/settings.h>
#include <mclab/zf_equalizer.h>

MCLAB_BEGIN_DECLS

/* Samples in a frame. This is 500 times a DVB-T symbol interleaver. */
enum { MCLAB_LINK_MAX_FRAME = 1 << 22 };

typedef enum {
    MCLAB_RECEIVER_PLAIN, /* knows each symbol's gains, and ignores the converter's mismatch */
    MCLAB_RECEIVER_ZF,    /* knows both */
    MCLAB_RECEIVER_ZF_ESTIMATED, /* estimates both from training symbols at the start of each frame
                                  */
} mclab_receiver;

/* Zero the struct, then set what is wanted: a field left at zero turns its impairment off.
 * Further impairments are set by name: see mclab/settings.h. */
typedef struct {
    const char *qam;
    mclab_ofdm_layout layout;
    size_t frame_symbols; /* from 1 */
    uint64_t seed;

    const char *code; /* a rate as in mclab/code.h, or NULL; a frame is one codeword */
    unsigned soft_bits;

    const mclab_amplifier_config *amplifier; /* the link sets its input power */

    const mclab_cf32
        *taps; /* a fixed channel, which should have unit mean power on the active carriers */
    size_t n_taps;

    mclab_profile profile; /* a fading channel, drawn anew for each frame */
    double doppler;        /* in carrier spacings, like the next two */
    bool efdom; /* replaces everything between the constellation points by mclab/efdom.h */
    unsigned efdom_left_out;

    double cfo, linewidth;

    const mclab_adc *adc; /* in the exact per-symbol form */
    unsigned adc_bits;
    double adc_full_scale;

    mclab_receiver receiver;
    mclab_zf_truncation truncation;
    size_t training_symbols, iterations; /* these three as in mclab/adc_joint.h */
    double tolerance;
} mclab_link_config;

/* Sums over frames. */
typedef struct {
    uint64_t frames, frame_errors;
    uint64_t bits, errors;
    uint64_t symbols, symbol_errors; /* constellation points, before any decoding */
    double squared_errors;           /* of each frame's bit errors, for the confidence interval */
} mclab_link_counts;

typedef struct mclab_link mclab_link;

/* Makes the link, and copies what it needs from the configuration. */
MCLAB_API mclab_link *mclab_link_create(const mclab_link_config *config, mclab_error *error);

/* The same with further settings, which may be NULL. */
MCLAB_API mclab_link *mclab_link_create_with(const mclab_link_config *config,
                                             const mclab_settings *settings, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_link_destroy(mclab_link *self);

/* True if a link of these settings has this entry of the table. */
MCLAB_API bool mclab_link_uses(const mclab_link_config *config, const mclab_settings *settings,
                               const mclab_impairment *entry);

/* True if one unlucky frame can hold many errors, as under fading or coding. */
MCLAB_API bool mclab_link_is_bursty(const mclab_link *self);

/* A reason to doubt that the link is the one that was meant, or NULL. */
MCLAB_API const char *mclab_link_warning(const mclab_link *self);

/* Information bits in a frame. */
MCLAB_API size_t mclab_link_frame_bits(const mclab_link *self);

/* Runs frames first to first + n - 1 at this Eb/N0, and adds them to the counts. */
MCLAB_API bool mclab_link_run(mclab_link *self, double ebn0_db, uint64_t first, uint64_t n,
                              mclab_link_counts *counts, mclab_error *error);

MCLAB_END_DECLS
#endif
