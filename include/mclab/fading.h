/* A multipath channel whose paths fade independently, with a total mean power of 1.
 *
 * Each rail of a path is a sum of 32 sinusoids, placed as Zheng and Xiao do for Jakes's spectrum
 * and at the quantiles for the others. Their phases are 64-bit integers, so the channel is the same
 * kind of process however long it runs. The sums are evaluated at knots and joined by straight
 * lines, with an error under -66 dB. Any split of the input gives the same output.
 *
 * Averaged over seeds or blocks, the autocorrelation is J0 at every lag. Averaged over time, that
 * of one endless channel is within 0.01 of J0 for lags up to 18 Doppler cycles. Beyond them a
 * finite sum cannot follow it: it strays by about 0.1 rms, and at times by 0.3 or more. Where such
 * lags matter, draw blocks. */
#ifndef MCLAB_FADING_H
#define MCLAB_FADING_H

#include <mclab/ofdm.h>

MCLAB_BEGIN_DECLS

enum { MCLAB_FADING_MAX_PATHS = 1024, MCLAB_FADING_MAX_DELAY = 65536 };

typedef enum {
    MCLAB_SPECTRUM_JAKES,
    MCLAB_SPECTRUM_GAUS1, /* COST 207: peaks at -0.8 and, 10 dB lower, at 0.4 of the Doppler
                             frequency */
    MCLAB_SPECTRUM_GAUS2  /* peaks at 0.7 and, 15 dB lower, at -0.4 */
} mclab_spectrum;

/* The powers are linear, and are scaled together. */
typedef struct {
    double delay; /* samples */
    double power; /* scattered */
    mclab_spectrum spectrum;
    double los_power;   /* of a line of sight */
    double los_doppler; /* its frequency, as a fraction of the Doppler frequency: -1 to 1 */
} mclab_path;

typedef struct {
    const mclab_path *paths;
    size_t n_paths;
    /* A delay goes to the nearest sample. With `interpolate` it is kept, by a windowed sinc of 16
     * taps and unit energy; everything then comes 7 samples later. */
    bool interpolate;
} mclab_profile;

typedef struct {
    mclab_profile profile;
    double doppler; /* the largest, in cycles per sample: 0 to 1/2 */
    /* 0 for one endless channel. Otherwise an independent one is drawn for each block of so many
     * samples. Its sinusoids then have Rayleigh amplitudes, which makes it exactly Gaussian. */
    uint64_t block_length;
    mclab_ofdm_layout layout; /* only for mclab_fading_process_symbols(); else zero */
    uint64_t seed;
} mclab_fading_config;

typedef struct mclab_fading mclab_fading;

/* The delay of the last tap that any path reaches, in samples; 0 if the profile is not valid. */
MCLAB_API size_t mclab_profile_memory(const mclab_profile *profile);

/* Makes a channel, and copies what it needs of the config. Returns NULL if a setting is out of
 * range. */
MCLAB_API mclab_fading *mclab_fading_create(const mclab_fading_config *config, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_fading_destroy(mclab_fading *self);

/* Sets the largest Doppler shift, in cycles per sample. The paths go on from where they are. On
 * failure nothing changes. */
MCLAB_API bool mclab_fading_set_doppler(mclab_fading *self, double doppler, mclab_error *error);

/* Forgets the history. The next sample is number `position` of the stream. */
MCLAB_API void mclab_fading_seek(mclab_fading *self, uint64_t position);

/* Takes over another channel's place in the stream, and as much of its history as both hold, to
 * change paths without a gap. */
MCLAB_API void mclab_fading_continue(mclab_fading *self, const mclab_fading *earlier);

/* The delay of a path whose own is 0, in samples: 7 with interpolation, else 0. */
MCLAB_API size_t mclab_fading_delay(const mclab_fading *self);

/* Passes n samples through the channel, and writes n. in may equal out. */
MCLAB_API void mclab_fading_process(mclab_fading *self, const mclab_cf32 *in, size_t n,
                                    mclab_cf32 *out);

/* The same for whole OFDM symbols. For each it also writes the true channel of the active carriers:
 * the response of the taps' mean over the FFT window. */
MCLAB_API void mclab_fading_process_symbols(mclab_fading *self, const mclab_cf32 *in,
                                            size_t n_symbols, mclab_cf32 *out,
                                            mclab_cf32 *response);

MCLAB_END_DECLS
#endif
