/* A memoryless power amplifier with a small-signal gain of 1. With u = |x|^2 / saturation power,
 * its gain is:
 *
 * - clipper: min(1, u^(-1/2))
 * - Rapp: (1 + u^p)^(-1/(2p))
 * - Saleh, his travelling-wave tube rescaled: exp(j 3.476 u / (1 + 7.905 u)) / (1 + u)
 */
#ifndef MCLAB_AMPLIFIER_H
#define MCLAB_AMPLIFIER_H

#include <mclab/simd.h>

MCLAB_BEGIN_DECLS

typedef enum {
    MCLAB_AMPLIFIER_CLIPPER,
    MCLAB_AMPLIFIER_RAPP,
    MCLAB_AMPLIFIER_SALEH,
    MCLAB_AMPLIFIER_MEMORY /* only in a link, which then uses mclab/memory_amplifier.h */
} mclab_amplifier_model;

typedef struct {
    mclab_amplifier_model model;
    /* -30 to 60. At the input it is the saturation power over the mean input power; at the output,
     * the largest output power over the mean output power. */
    double backoff_db;
    bool at_output;
    double input_power; /* the mean */
    double smoothness;  /* Rapp's p, 0.5 to 100 */
    bool normalize;     /* divides the output by A_0, as a receiver would */
} mclab_amplifier_config;

/* A plain value without state. The figures hold for a Gaussian input such as OFDM, whose output is
 * A_0 times the input plus an uncorrelated distortion (Bussgang). */
typedef struct {
    mclab_amplifier_model model;
    double smoothness, saturation_power;
    double ibo_db, obo_db;
    double gain_re, gain_im; /* A_0 */
    double distortion;       /* over the input power */
    mclab_cf32 scale;        /* of the output: 1, or 1/A_0 */
    mclab_simd path;
} mclab_amplifier;

/* Works out the amplifier and its figures. On failure *self is unchanged. */
MCLAB_API bool mclab_amplifier_init(mclab_amplifier *self, const mclab_amplifier_config *config,
                                    mclab_error *error);

/* Amplifies n samples. in may equal out. */
MCLAB_API void mclab_amplifier_process(const mclab_amplifier *self, const mclab_cf32 *in, size_t n,
                                       mclab_cf32 *out);

MCLAB_END_DECLS
#endif
