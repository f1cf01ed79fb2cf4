/* IQ imbalance as one complex number. It makes y = a x + b conj(x), and its image is
 * w = b / conj(a), so that y - w conj(y) is a multiple of x. */
#ifndef MCLAB_RECEIVER_IMAGE_H
#define MCLAB_RECEIVER_IMAGE_H

#include "base/fft.h"
#include "receiver/samples.h"

#include <mclab/iq_corrector.h>

/* -10 dB, which takes 5.7 dB or 35 degrees. Radios without any calibration reach -25 dB. */
#define LARGEST_IMAGE 0.316

/* Sums over the samples that are finite. */
typedef struct {
    double n, i, q, ii, qq, iq;
} iq_moments;

void mclab_add_iq_moments(iq_moments *self, const mclab_cf32 *in, size_t n);
bool mclab_image_from_moments(const iq_moments *self, double complex *image, mclab_error *error);

mclab_iq_estimate mclab_describe_image(double complex image, double offset);

/* Fits the image to a known waveform. */
typedef struct {
    size_t taps;
    size_t n; /* the samples that depend on the training alone: all but the first taps - 1 */
    size_t n_basis;
    sample *basis; /* orthonormal rows that span the training at each delay */
    sample *direct, *mirrored, *constant; /* scratch: y, conj(y) and 1, without the offset */
    mclab_fft fft;
    size_t fft_size;
    double *spectrum;
} training_fit;

/* Release a zeroed or failed one too. */
bool mclab_training_fit_init(training_fit *self, const mclab_iq_training *training,
                             mclab_error *error);
void mclab_training_fit_release(training_fit *self);

bool mclab_training_fit_run(training_fit *self, const mclab_cf32 *in, mclab_iq_estimate *estimate,
                            mclab_error *error);

#endif
