/* Passes a stream of samples through the impairments of a link, in the link's order. */
#ifndef MCLAB_IMPAIRER_H
#define MCLAB_IMPAIRER_H

#include <mclab/link.h>

MCLAB_BEGIN_DECLS

/* What is known of the stream. */
typedef struct {
    double sample_rate; /* in hertz, or 0 if it is not known */
    double power;       /* the mean; back-off, noise and levels in dBc are set against it */
    bool is_real;       /* only the real part holds a signal, and only that part is kept */
} mclab_stream;

typedef struct mclab_impairer mclab_impairer;

/* Reads the impairments and the seed of `config`, with frequencies in hertz. An adc_full_scale of 0
 * is 4 times the rms. Refuses an impairment that needs to know the OFDM symbols. */
MCLAB_API mclab_impairer *mclab_impairer_create(const mclab_link_config *config,
                                                const mclab_settings *settings,
                                                const mclab_stream *stream, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_impairer_destroy(mclab_impairer *self);

/* The number of outputs to drop at the start, so that the rest line up with the input. */
MCLAB_API size_t mclab_impairer_delay(const mclab_impairer *self);

/* The number of zeros to pass after the last input, to push all of it out. */
MCLAB_API size_t mclab_impairer_flush(const mclab_impairer *self);

/* Outputs for each input: 1, unless the sampling clock is off. */
MCLAB_API double mclab_impairer_ratio(const mclab_impairer *self);

/* The room that mclab_impairer_process() needs for n inputs. */
MCLAB_API size_t mclab_impairer_room(const mclab_impairer *self, size_t n);

/* Replaces the next n samples by their outputs, and returns how many those are. */
MCLAB_API size_t mclab_impairer_process(mclab_impairer *self, mclab_cf32 *samples, size_t n);

MCLAB_END_DECLS
#endif
