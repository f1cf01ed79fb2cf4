/* Finds the mismatch that explains the correlations among the bins of each interference group. */
#ifndef MCLAB_ADC_ESTIMATE_BLIND_SOLVER_H
#define MCLAB_ADC_ESTIMATE_BLIND_SOLVER_H

#include "adc/model/coupling.h"
#include "base/inverse.h"

enum {
    /* Bins between the members of a group; the FFT has this many a lane. Fewer would lose too much
     * of the band beside the offset tones, and more would need longer for a first estimate. */
    BLIND_STRIDE = 64,
    /* The groups that are used. Those left out mirror these, or lie beside the offset tones or the
     * Nyquist frequency, where the window blurs the model. */
    BLIND_FIRST_GROUP = 2,
    BLIND_GROUPS = BLIND_STRIDE / 2 - 3,
};

/* A group has `order` members: Y[j] for its bins, and for a complex signal also conj Y[-j]. */
typedef struct {
    double complex *covariance; /* [group][a][b], summed over segments; only b <= a is kept */
    double segments;
    double lane_sums[2 * MCLAB_ADC_MAX_LANES], lane_count;
} blind_statistics;

typedef struct {
    size_t lanes, width, order;
    mclab_adc adc;
    coupling model;
    inverter inverter;
    double complex *half, *corrected;
} blind_solver;

typedef struct {
    bool converged;
    double standard_error;
    double misfit; /* the coherence that no mismatch explains, above what chance gives */
} blind_verdict;

/* Release a zeroed or failed one too. */
bool mclab_blind_solver_init(blind_solver *self, size_t lanes, size_t width, mclab_error *error);
void mclab_blind_solver_release(blind_solver *self);

/* Improves the gains and skews in self->adc. */
blind_verdict mclab_blind_solve(blind_solver *self, const blind_statistics *statistics);

#endif
