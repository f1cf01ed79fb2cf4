/* What stages do to the FFT windows of a frame: move them, and see them at a higher rate. */
#ifndef MCLAB_CHAIN_WINDOW_H
#define MCLAB_CHAIN_WINDOW_H

#include "base/fft.h"
#include "chain/frame.h"

#include <complex.h>

/* Moves the samples so that every window starts `late` samples later in the signal. */
void mclab_frame_move_windows(link_frame *frame, ptrdiff_t late);

/* A gain by the carrier's signed number. */
typedef double complex carrier_gain_fn(const void *context, double carrier);

/* Writes it for each active carrier. */
void mclab_frame_by_carrier(const link_frame *frame, carrier_gain_fn *gain, const void *context,
                            mclab_cf32 *active);

/* The turn of a carrier when its window is late. `context` points to that time over the FFT size.
 */
carrier_gain_fn mclab_turn_of_delay;

/* Interpolates a symbol, as the periodic signal that it is, and brings it back through a filter
 * that passes the link's band alone. Release a zeroed or failed one too. */
typedef struct {
    size_t size, prefix, factor;
    mclab_fft forward, up, down, back;
} oversampler;

bool mclab_oversampler_init(oversampler *self, const link_frame *frame, size_t factor,
                            mclab_error *error);
void mclab_oversampler_release(oversampler *self);

/* From a symbol with its prefix to the `size * factor` samples of its window, in up.out. */
void mclab_oversampler_up(oversampler *self, const mclab_cf32 *symbol);

/* From as many samples in down.in, back to a symbol with its prefix. */
void mclab_oversampler_down(oversampler *self, mclab_cf32 *symbol);

#endif
