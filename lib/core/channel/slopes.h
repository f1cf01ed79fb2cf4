/* A path with Jakes's spectrum, as its mean and its slope over each FFT window of a superblock. */
#ifndef MCLAB_CHANNEL_SLOPES_H
#define MCLAB_CHANNEL_SLOPES_H

#include <mclab/doppler.h>

/* The time of sample i from the window's middle, scaled to a mean square of 1. A slope is the
 * least-squares coefficient of this ramp. */
double mclab_ramp(size_t fft_size, size_t i);

/* Writes a square root of the covariance of a unit-power path's n means, followed by its n slopes:
 * 2n rows of 2n. `slope_power` gets the variance of a slope. */
bool mclab_slope_root(const mclab_superblock *block, double *root, double *slope_power,
                      mclab_error *error);

#endif
