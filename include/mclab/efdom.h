/* The equivalent frequency-domain OFDM model of Poggioni, Rugini and Banelli. In place of
 * modulator, time-varying channel and demodulator, it multiplies each carrier by a drawn gain and
 * adds drawn interference. Every path has Jakes's spectrum, and a line of sight stands still. */
#ifndef MCLAB_EFDOM_H
#define MCLAB_EFDOM_H

#include <mclab/doppler.h>
#include <mclab/ofdm.h>

MCLAB_BEGIN_DECLS

/* The ingredients, and what takes the place of one that is left out. */
typedef enum {
    MCLAB_EFDOM_CHANNEL = 1, /* the covariance of the gains; else they are independent */
    MCLAB_EFDOM_ICI = 2,     /* the covariance of the interference; else it is white */
    MCLAB_EFDOM_PHI = 4,     /* its power varies between superblocks; else it is constant */
    MCLAB_EFDOM_RHO = 8,     /* that power follows the gains'; this needs CHANNEL and PHI */
    /* The interference is noise, alike on all carriers. Without this, which goes past the paper and
     * is left out alone, each path has a slope over the symbol, and the interference is what those
     * slopes make of the data. It then fades across the carriers as in the exact model. */
    MCLAB_EFDOM_FLAT = 16,
} mclab_efdom_part;

typedef struct {
    mclab_profile profile; /* without interpolation */
    double doppler;        /* in carrier spacings */
    mclab_ofdm_layout layout;
    size_t n_symbols;  /* in a superblock */
    unsigned left_out; /* a sum of mclab_efdom_part */
    uint64_t seed;
} mclab_efdom_config;

typedef struct mclab_efdom mclab_efdom;

/* Makes the model. Returns NULL if the channel breaks one of its assumptions, or outlasts the
 * prefix. */
MCLAB_API mclab_efdom *mclab_efdom_create(const mclab_efdom_config *config, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_efdom_destroy(mclab_efdom *self);

/* Passes the active carriers of superblock `number`, and writes the gains that they met. Each
 * array holds n_symbols times the active carriers. Superblocks are independent. It adds no
 * noise. in may equal out. */
MCLAB_API void mclab_efdom_process(mclab_efdom *self, uint64_t number, const mclab_cf32 *in,
                                   mclab_cf32 *out, mclab_cf32 *gains);

MCLAB_END_DECLS
#endif
