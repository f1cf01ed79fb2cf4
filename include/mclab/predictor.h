/* The BER of an uncoded link, without simulating it. A predictor reads the simulator's
 * configuration, and refuses one that breaks an assumption of its method, by name. */
#ifndef MCLAB_PREDICTOR_H
#define MCLAB_PREDICTOR_H

#include <mclab/link.h>

MCLAB_BEGIN_DECLS

typedef enum {
    /* Interference that is a finite sum of symbols, by contour integration: mismatch, a frequency
       offset, IQ imbalance, a clock or timing error, a short prefix. Or else fading alone. */
    MCLAB_PREDICT_EXACT,

    /* Converter mismatch. Noise passes through the converter too, and stays Gaussian. */
    MCLAB_PREDICT_GAUSSIAN, /* takes the interference as Gaussian */
    MCLAB_PREDICT_SA_MC, /* Huynh eq. 14: draws data and channel, and integrates over the noise */
    MCLAB_PREDICT_SA_IS, /* Huynh eq. 15: the same, drawing deep fades more often */

    /* Frequency offset, the amplifier and Doppler, after Rugini. All take the interference as
       Gaussian. */
    MCLAB_PREDICT_ANALYTIC,             /* by quadrature, with white distortion (eq. 60) */
    MCLAB_PREDICT_ANALYTIC_SERIES,      /* the same by the series of eq. 33, for Rayleigh fading */
    MCLAB_PREDICT_ANALYTIC_FULL,        /* with the distortion's own covariance (eq. 55) */
    MCLAB_PREDICT_ANALYTIC_INDEPENDENT, /* the older model, whose interference does not fade */

    /* Draws data, channel and phase noise, sends them through the simulator's own stages, and
       integrates over the noise. High peaks and deep fades are drawn more often. */
    MCLAB_PREDICT_SA_LINK,
} mclab_prediction;

typedef struct mclab_predictor mclab_predictor;

/* Prepares one method for one link, and keeps no pointer into `config`. Returns NULL if the link
 * is invalid or breaks an assumption of the method; the message then starts with "assumes". */
MCLAB_API mclab_predictor *mclab_predictor_create(const mclab_link_config *config,
                                                  mclab_prediction method, mclab_error *error);

/* The same with further settings, which may be NULL. */
MCLAB_API mclab_predictor *mclab_predictor_create_with(const mclab_link_config *config,
                                                       const mclab_settings *settings,
                                                       mclab_prediction method, mclab_error *error);

/* Frees the predictor. NULL is allowed. */
MCLAB_API void mclab_predictor_destroy(mclab_predictor *self);

/* The number of active carriers, which is the length of the arrays below. */
MCLAB_API size_t mclab_predictor_carriers(const mclab_predictor *self);

/* A reason to doubt that the link is the one that was meant, or NULL. */
MCLAB_API const char *mclab_predictor_warning(const mclab_predictor *self);

/* Writes the BER at an Eb/N0 in dB to *ber, and that of each active carrier to `by_carrier` unless
 * it is NULL. Fails for a sampled method, and if an integral does not converge. */
MCLAB_API bool mclab_predictor_ber(mclab_predictor *self, double ebn0_db, double *ber,
                                   double *by_carrier, mclab_error *error);

/* Sums over the runs of a sampled method. Each run gives a number whose mean is the BER, so the
 * estimate is sum / runs, and `squares` gives its variance. */
typedef struct {
    uint64_t runs;
    double sum, squares;
} mclab_run_sums;

/* Adds runs first to first + n - 1, at an Eb/N0 in dB, to the sums. A run depends only on the seed
 * and its number. Fails unless the method is sampled. */
MCLAB_API bool mclab_predictor_sample(mclab_predictor *self, double ebn0_db, uint64_t first,
                                      uint64_t n, mclab_run_sums *sums, mclab_error *error);

/* Huynh eq. 13, from a predictor of SA_MC or SA_IS: writes the BER of one OFDM symbol at an Eb/N0
 * in dB, given the label (as in mclab/qam.h) and the channel's gain on each active carrier. */
MCLAB_API bool mclab_predictor_conditional(mclab_predictor *self, double ebn0_db,
                                           const uint16_t *labels, const mclab_cf32 *channel,
                                           double *ber, mclab_error *error);

/* Writes a rough ceiling on the uncoded BER that the link's interference causes without noise, deep
 * fades and high peaks aside. A sampled method that has drawn too few bits to meet so rare an error
 * may lack up to this much. `settings` may be NULL. */
MCLAB_API bool mclab_interference_floor(const mclab_link_config *config,
                                        const mclab_settings *settings, double *ber,
                                        mclab_error *error);

MCLAB_END_DECLS
#endif
