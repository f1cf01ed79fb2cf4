/* Takes channels of any centres and widths out of a band, by fast convolution: one large FFT of the
 * input, and a small inverse FFT for each channel. So its cost grows with the bandwidth taken.
 *
 * A channel is the input times exp(-j 2 pi centre n), filtered and decimated. It is flat within
 * 0.1 dB over its width. Any split of the input gives the same output. */
#ifndef MCLAB_CHANNEL_BANK_H
#define MCLAB_CHANNEL_BANK_H

#include <mclab/sample_format.h>
#include <mclab/types.h>

MCLAB_BEGIN_DECLS

enum { MCLAB_BANK_MAX_CHANNELS = 4096, MCLAB_BANK_MAX_FFT = 1 << 22 };

/* In cycles per input sample. */
typedef struct {
    double center; /* -1/2 to 1/2 */
    double width;
    /* Input samples for each output sample, or 0 for the largest power of two whose rate holds the
     * channel with both of its edges. */
    size_t decimation;
} mclab_bank_channel;

typedef struct {
    const mclab_bank_channel *channels;
    size_t n_channels;
    bool real;
    mclab_sample_format format;
    double transition;     /* each edge's width over the channel's: 0.02 to 1 */
    double attenuation_db; /* beyond the edges: 20 to 120 */
} mclab_channel_bank_config;

typedef struct mclab_channel_bank mclab_channel_bank;

/* Sizes the FFT for the narrowest channel. Keeps no pointer into `config`. Returns NULL, with the
 * cause in `error`, for a setting out of range. */
MCLAB_API mclab_channel_bank *mclab_channel_bank_create(const mclab_channel_bank_config *config,
                                                        mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_channel_bank_destroy(mclab_channel_bank *self);

/* Gives each channel a new centre and width; the decimations stay, and those in `channels` are not
 * read. A width must fit its channel's rate, and its filter the FFT. Within one delay, the outputs
 * become those of a bank that always had these channels. On failure nothing changes. */
MCLAB_API bool mclab_channel_bank_tune(mclab_channel_bank *self, const mclab_bank_channel *channels,
                                       mclab_error *error);

/* A channel's input samples for each output sample; 0 if there is no such channel. */
MCLAB_API size_t mclab_channel_bank_decimation(const mclab_channel_bank *self, size_t channel);

/* In input samples, and a multiple of every decimation: output m shows the signal at input sample
 * m * decimation - delay. */
MCLAB_API size_t mclab_channel_bank_delay(const mclab_channel_bank *self);

/* Reads n_in samples. Channel k gets a sample in out[k] for each whole group of its decimation, and
 * their number in n_out[k]: at most n_in / decimation, rounded up. */
MCLAB_API void mclab_channel_bank_process(mclab_channel_bank *self, const void *in, size_t n_in,
                                          mclab_cf32 *const *out, size_t *n_out);

MCLAB_END_DECLS
#endif
