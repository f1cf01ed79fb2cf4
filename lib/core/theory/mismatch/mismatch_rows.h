/* What the converter puts on one carrier, as a list of sources (Huynh eq. 3, with skew, offset and
 * unequal rails):  R = sum of (direct S[bin] + image conj S[bin]) + offset. */
#ifndef MCLAB_THEORY_MISMATCH_MISMATCH_ROWS_H
#define MCLAB_THEORY_MISMATCH_MISMATCH_ROWS_H

#include "adc/model/coupling.h"
#include "theory/common/link_model.h"

typedef struct {
    size_t bin;
    double complex direct, image;
} row_term;

typedef struct {
    row_term *terms; /* of the active carriers; the carrier's own comes first */
    size_t n_terms;
    double complex offset;
    /* E|W|^2 and E W^2 of the noise that comes out, for unit noise on every bin. */
    double noise_power;
    double complex noise_square;
} carrier_row;

typedef struct {
    const link_model *model;
    size_t n_starts; /* symbols until the starting lane repeats */
    size_t group;    /* the bins that can reach a carrier, at most */
    bool dense;      /* the lanes do not divide N, so that is all of them */
    bool skewed;     /* if not, all bins have the sources of bin 0 */
    bool mirrored;   /* the rails differ, so there are images */
    coupling coupling;
    /* [bin][lane][2]: direct and image, for a window that starts on lane 0 */
    double complex *sources;
} mismatch_rows;

/* Release a zeroed or failed one too. */
bool mclab_rows_init(mismatch_rows *self, const link_model *model, mclab_error *error);
void mclab_rows_release(mismatch_rows *self);

/* row->terms must have room for `group`. */
void mclab_rows_fill(const mismatch_rows *self, size_t start, size_t bin, carrier_row *row);

/* On rail 0 (I) or 1 (Q), after division by the channel, for noise of unit deviation on each rail.
 */
static inline double rail_noise_variance(const carrier_row *row, double complex inverse_channel,
                                         unsigned rail)
{
    const double uneven = creal(row->noise_square * inverse_channel * inverse_channel);
    return row->noise_power * creal(inverse_channel * conj(inverse_channel)) +
           (rail ? -uneven : uneven);
}

#endif
