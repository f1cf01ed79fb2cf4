/* The BER of one carrier of an M-MCDD with ideal synchronization: by Salhany's methods, from the
 * impulse response of the chain as it is built, and by simulation.
 *
 * The config selects one carrier and has no bursts. Of its carriers only the powers count. Each has
 * a uniform random phase. With `random_timing` each has its own timing, else their symbols are
 * aligned. Eb/N0 is that of the selected carrier. */
#ifndef MCLAB_MCDD_STUDY_H
#define MCLAB_MCDD_STUDY_H

#include <mclab/group_demodulator.h>
#include <mclab/link.h>

MCLAB_BEGIN_DECLS

enum { MCLAB_MCDD_STUDY_MAX_CARRIERS = 256 };

typedef struct {
    double ber;
    /* Bounds on the error from each truncation, at most 1. For Gauss quadrature they are (3-42),
     * (3-47) and 0; for the Fourier series (3-64), (3-65) and (3-63). The Gram-Charlier series
     * gives the size of its last terms as the first; its bound is in mclab_mcdd_rounding_bounds. */
    double series_error, symbols_error, period_error;
    size_t terms;
    bool at_limit; /* the method cannot give 1% here */
} mclab_mcdd_result;

typedef struct {
    double signal;   /* the wanted symbol's coefficient on a rail */
    double isi, aci; /* the variances of interference, over its square */
    double noise;    /* the output's noise variance, over that of a matched filter */
    double eye; /* the least distance from the threshold, over the signal; negative if closed */
} mclab_mcdd_levels;

typedef struct mclab_mcdd_analysis mclab_mcdd_analysis;

/* Measures the chain's impulse response and lists the interference on the selected carrier.
 * Returns NULL for a config that breaks the rules above. */
MCLAB_API mclab_mcdd_analysis *mclab_mcdd_analysis_create(const mclab_mcdd_config *config,
                                                          bool random_timing, mclab_error *error);

/* The same, cut short as in sec. 3.4.2.2: only `reach` symbols on each side interfere, and a Gauss
 * rule has at most so many nodes, from 1 to 14. The results' bounds say what that costs. */
MCLAB_API mclab_mcdd_analysis *mclab_mcdd_analysis_truncated(const mclab_mcdd_config *config,
                                                             bool random_timing, size_t reach,
                                                             size_t nodes, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_mcdd_analysis_destroy(mclab_mcdd_analysis *self);

/* Writes the levels at the decision, as linear ratios. They do not depend on Eb/N0. */
MCLAB_API void mclab_mcdd_analysis_levels(const mclab_mcdd_analysis *self,
                                          mclab_mcdd_levels *levels);

/* Copies up to `room` complex gains from a carrier's successive symbols to one output, and returns
 * how many there are. The middle one belongs to the symbol that is being decided. */
MCLAB_API size_t mclab_mcdd_analysis_coefficients(const mclab_mcdd_analysis *self, size_t carrier,
                                                  mclab_cf32 *out, size_t room);

/* The BER by Gauss quadrature from the moments of the interference (sec. 3.2). Eb/N0 is in dB,
 * and is held to -100 to 300. */
MCLAB_API void mclab_mcdd_gqr(const mclab_mcdd_analysis *self, double ebn0_db,
                              mclab_mcdd_result *result);

/* The same BER by Beaulieu's Fourier series (sec. 3.3), which ends near 1e-15. */
MCLAB_API void mclab_mcdd_fse(const mclab_mcdd_analysis *self, double ebn0_db,
                              mclab_mcdd_result *result);

/* Salhany's model of rounding (ch. 4): each distinct halfband tap gets an independent error,
 * uniform within half a step of config->filter.bits. */
typedef struct mclab_mcdd_rounding mclab_mcdd_rounding;

/* Makes the model for a multistage chain whose filter.bits is from 2 to 24, or returns NULL. It
 * keeps a copy of the config. */
MCLAB_API mclab_mcdd_rounding *mclab_mcdd_rounding_create(const mclab_mcdd_config *config,
                                                          bool random_timing, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_mcdd_rounding_destroy(mclab_mcdd_rounding *self);

/* The mean BER over the errors at an Eb/N0 in dB, by a Gram-Charlier series cut where its terms
 * are least. The moments are averaged over 256 to 16384 sets of errors, until the BER's deviation
 * is 2%; above 5% it is at its limit. They are kept for later calls. Returns false if Eb/N0 is
 * outside -100 to 300, or memory runs out. */
MCLAB_API bool mclab_mcdd_gram_charlier(mclab_mcdd_rounding *self, double ebn0_db,
                                        mclab_mcdd_result *result, mclab_error *error);

/* How far to trust that series (sec. 4.3.6). */
typedef struct {
    double sampling_error;   /* the BER's deviation, from averaging over finitely many errors */
    double truncation_bound; /* after (4-71) to (4-73): the most that cutting the series can cost */
    /* (3-44) and (4-63), over the signal: the most that interference, and the errors, can take from
     * it. The second is to first order. Under a sum of 1, no rounding closes the eye. */
    double interference_peak, rounding_peak;
    double correlation; /* (4-27), between those two; 0 unless `joint` */
} mclab_mcdd_rounding_bounds;

/* The same series, with its bounds. If `joint`, the moments come from the thesis's joint density of
 * interference and quantization noise (sec. 4.3.1). That ties the two only by their correlation, so
 * it is an approximation; the truncation bound includes its error, and it is at its limit where
 * that is over 5%. */
MCLAB_API bool mclab_mcdd_rounding_series(mclab_mcdd_rounding *self, bool joint, double ebn0_db,
                                          mclab_mcdd_result *result,
                                          mclab_mcdd_rounding_bounds *bounds, mclab_error *error);

/* The chain with one random draw of the errors, which depends only on `seed` and the number
 * `draw`. Destroy it after use. */
MCLAB_API mclab_mcdd_analysis *mclab_mcdd_rounding_draw(const mclab_mcdd_rounding *self,
                                                        uint64_t seed, uint64_t draw,
                                                        mclab_error *error);

/* The simulator. As in mclab/link.h, a frame depends only on the seed and its number. */
typedef struct mclab_mcdd_link mclab_mcdd_link;

/* Makes the simulator. Returns NULL for a config that breaks the rules above. */
MCLAB_API mclab_mcdd_link *mclab_mcdd_link_create(const mclab_mcdd_config *config,
                                                  bool random_timing, uint64_t seed,
                                                  mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_mcdd_link_destroy(mclab_mcdd_link *self);

/* The bits of the selected carrier that one frame counts. */
MCLAB_API size_t mclab_mcdd_link_frame_bits(const mclab_mcdd_link *self);

/* Adds frames first to first + n - 1, at an Eb/N0 in dB, to the counts. Returns false if Eb/N0
 * is out of range. */
MCLAB_API bool mclab_mcdd_link_run(mclab_mcdd_link *self, double ebn0_db, uint64_t first,
                                   uint64_t n, mclab_link_counts *counts, mclab_error *error);

MCLAB_END_DECLS
#endif
