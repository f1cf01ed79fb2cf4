/* Three measures of a signal's quality: its error vector magnitude (EVM), the distribution of its
 * peak-to-average power ratio (PAPR), and its adjacent-channel power (ACP).
 *
 * A meter sums what it is given, however that is split, until it is reset. It leaves out what is
 * NaN or infinite. A figure that has nothing to rest on is NaN. */
#ifndef MCLAB_METERS_H
#define MCLAB_METERS_H

#include <mclab/qam.h>

MCLAB_BEGIN_DECLS

typedef struct mclab_evm_meter mclab_evm_meter;

typedef struct {
    double evm_db; /* the mean error power over the mean power of the right points */
    uint64_t points;
    /* False if so many points lie near a boundary that the nearest point is often the wrong one.
     * The true EVM is then higher than evm_db. With a reference it is always true. */
    bool trusted;
} mclab_evm_reading;

/* Makes a meter for points that come from `carriers` carriers in turn: 1 to 262144. */
MCLAB_API mclab_evm_meter *mclab_evm_meter_create(const mclab_qam *qam, size_t carriers,
                                                  mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_evm_meter_destroy(mclab_evm_meter *self);

/* Clears the sums. The next point still belongs to the next carrier. */
MCLAB_API void mclab_evm_meter_reset(mclab_evm_meter *self);

/* Compares n equalized points with those that were sent, or with the nearest points of the
 * constellation if `reference` is NULL. It corrects no gain or phase. */
MCLAB_API void mclab_evm_meter_process(mclab_evm_meter *self, const mclab_cf32 *points,
                                       const mclab_cf32 *reference, size_t n);

/* Writes the total and, unless by_carrier_db is NULL, each carrier's error power over the mean
 * power of all carriers. */
MCLAB_API void mclab_evm_meter_read(const mclab_evm_meter *self, mclab_evm_reading *reading,
                                    float *by_carrier_db);

/* Takes the peak power of each window of samples, over the mean power of all windows. A window that
 * is all zeros does not count. Levels are resolved to 0.02 dB, for powers from 1e-24 to 1e24. */
typedef struct mclab_papr_meter mclab_papr_meter;

typedef struct {
    double papr_db; /* the highest peak */
    double power;   /* the mean */
    uint64_t windows;
} mclab_papr_reading;

/* Makes a meter. `window` is a symbol's length for the distribution over symbols, as in textbooks,
 * or 1 for that over samples, as on instruments. At most 2^24. */
MCLAB_API mclab_papr_meter *mclab_papr_meter_create(size_t window, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_papr_meter_destroy(mclab_papr_meter *self);

/* Clears the counts. A window that has begun goes on. */
MCLAB_API void mclab_papr_meter_reset(mclab_papr_meter *self);

/* Takes n samples. It sees no peak between them, so oversample by 4 for an analog signal's. */
MCLAB_API void mclab_papr_meter_process(mclab_papr_meter *self, const mclab_cf32 *in, size_t n);

/* Writes the figures of the whole windows so far. */
MCLAB_API void mclab_papr_meter_read(const mclab_papr_meter *self, mclab_papr_reading *reading);

/* The share of windows whose peak lies more than level_db above the mean power: the CCDF. */
MCLAB_API double mclab_papr_meter_share_above(const mclab_papr_meter *self, double level_db);

/* Averages spectra that overlap by half, under a Blackman-Harris window. It reads to -90 dB, if the
 * channels are 4 bins or more apart. */
typedef struct mclab_acp_meter mclab_acp_meter;

typedef struct {
    double power;              /* in the main channel, which is centred on 0 Hz */
    double lower_db, upper_db; /* the adjacent channels' power over that */
    uint64_t spectra;
} mclab_acp_reading;

/* Makes a meter for three channels of one bandwidth, whose centres are `spacing` apart. Both are
 * fractions of the sample rate, which must hold all three. fft_size is 16 to 262144. */
MCLAB_API mclab_acp_meter *mclab_acp_meter_create(double bandwidth, double spacing, size_t fft_size,
                                                  mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_acp_meter_destroy(mclab_acp_meter *self);

/* Clears the sums. A spectrum that has begun goes on. */
MCLAB_API void mclab_acp_meter_reset(mclab_acp_meter *self);

/* Takes n samples. */
MCLAB_API void mclab_acp_meter_process(mclab_acp_meter *self, const mclab_cf32 *in, size_t n);

/* Writes the figures and, unless spectrum_db is NULL, the density in each of fft_size bins over the
 * main channel's mean density, from the lowest frequency up. */
MCLAB_API void mclab_acp_meter_read(const mclab_acp_meter *self, mclab_acp_reading *reading,
                                    float *spectrum_db);

MCLAB_END_DECLS
#endif
