/* A received frame laid open for measurement: its samples, and what was sent in each symbol.
 *
 *     mclab_burst_receiver_enable_views(receiver, &error);
 *     while (mclab_burst_receiver_process(receiver, in, n, &n_read)) {
 *         const mclab_frame_view *view = mclab_burst_receiver_view(receiver);
 *         ...
 */
#ifndef MCLAB_BURST_VIEW_H
#define MCLAB_BURST_VIEW_H

#include <mclab/burst.h>

MCLAB_BEGIN_DECLS

typedef enum { MCLAB_SYMBOL_TRAINING, MCLAB_SYMBOL_HEADER, MCLAB_SYMBOL_DATA } mclab_symbol_role;

/* One OFDM symbol. Places count from the view's first sample. */
typedef struct {
    mclab_symbol_role role;
    /* Symbols of one part share their channel and carriers. It is 1 from an 802.11n frame's own
     * training symbol on, and otherwise 0. */
    unsigned part;
    size_t body;   /* where it begins after its prefix, if the two clocks agree */
    size_t prefix; /* the samples before the body that repeat its end */
    /* Where the receiver began its FFT: a little before the body, and moved with the clock. The
     * fft_size samples from here are always in the view. */
    size_t window;
    unsigned bits_per_point; /* 0 for training */
    const int *carriers;     /* signed numbers: n_data data carriers, ascending, then the pilots */
    size_t n_carriers, n_data;
    const mclab_cf32 *sent; /* on those carriers, for a constellation of unit mean energy */
} mclab_frame_symbol;

typedef struct {
    /* As they were given, with their DC and frequency offset: from mclab_frame's `start` to the end
     * of the last window. Those from before the stream began are zero. */
    const mclab_cf32 *samples;
    size_t n_samples;
    size_t fft_size;
    const mclab_frame_symbol *symbols; /* in order of time, without the short periods */
    size_t n_symbols;
    /* The data were encoded again from bytes with a good CRC. If not, they are the nearest
     * points. */
    bool is_exact;
    mclab_cf32 dc; /* what the receiver took away */
} mclab_frame_view;

/* Allocates what views need. Call it once, before the first view. */
MCLAB_API bool mclab_burst_receiver_enable_views(mclab_burst_receiver *self, mclab_error *error);

/* Describes the frame that mclab_burst_receiver_process() has just returned, until its next call.
 * Gives NULL if it returned none, if views are not enabled, and for all but the first packet of an
 * aggregate. A frame that is not asked for costs nothing. */
MCLAB_API const mclab_frame_view *mclab_burst_receiver_view(mclab_burst_receiver *self);

MCLAB_END_DECLS
#endif
