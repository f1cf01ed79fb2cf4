/* Splits the error of a received OFDM signal among its causes.
 *
 *     mclab_analyzer *analyzer = mclab_analyzer_create(&format, MCLAB_ANALYZER_DEPTH, &error);
 *     mclab_analyzer_process(analyzer, samples, n);
 *     if (mclab_analyzer_senders(analyzer))
 *         noise = mclab_analyzer_diagnose(analyzer, 0)->causes[MCLAB_CAUSE_NOISE].power;
 *
 * It counts every frame, and keeps a sample of them that is spread evenly over the stream. A
 * diagnosis fits a model of each fault to one sender's kept frames. Powers are ratios to the
 * signal's power on the active carriers, not decibels. Frequencies are in cycles per sample. */
#ifndef MCLAB_ANALYZER_H
#define MCLAB_ANALYZER_H

#include <mclab/burst.h>

MCLAB_BEGIN_DECLS

enum {
    /* The usual size of the sample, in FFT bins: 2048 symbols of 802.11, for levels to 0.1 dB. */
    MCLAB_ANALYZER_DEPTH = 1 << 17,
    MCLAB_ANALYZER_MAX_SENDERS = 32,
    MCLAB_ANALYZER_MAX_TONES = 6,
    MCLAB_ANALYZER_MAX_ECHOES = 16,
    MCLAB_ANALYZER_MAX_LANES = 32,
    MCLAB_ANALYZER_MAX_KNOTS = 13,
    MCLAB_ANALYZER_MAX_OCTAVES = 13
};

/* Up to 4096 points, on the scale of the known symbols and the pilots. */
typedef struct {
    const mclab_cf32 *points;
    size_t n_points;
} mclab_constellation;

/* Any OFDM frame of known symbols, then header symbols, then data symbols. Carriers are signed
 * numbers. The analyzer copies all it needs. */
typedef struct {
    size_t fft_size, prefix; /* 16 to 8192, and 1 to fft_size */
    const int *data_carriers, *pilot_carriers;
    size_t n_data, n_pilots;
    /* Rows of n_pilots. The first header symbol has the first row, and the rows repeat. */
    const mclab_cf32 *pilots;
    size_t n_pilot_rows;
    const mclab_cf32 *known; /* 1 to 8 rows of fft_size, with carrier k at k mod fft_size */
    size_t n_known;
    size_t header_symbols; /* 0 to 8 */
    mclab_constellation header;
    const mclab_constellation *payloads; /* 1 to 8; each frame gets the first that fits it */
    size_t n_payloads;
    size_t data_symbols; /* or 0: up to the next frame or the end of the burst */
} mclab_ofdm_signal;

typedef enum {
    MCLAB_CAUSE_NOISE,
    MCLAB_CAUSE_PHASE_NOISE,
    MCLAB_CAUSE_COMPRESSION,
    MCLAB_CAUSE_TX_IQ,
    MCLAB_CAUSE_RX_IQ,
    MCLAB_CAUSE_INTERLEAVING,
    MCLAB_CAUSE_SPUR,
    MCLAB_CAUSE_ISI,
    MCLAB_CAUSE_UNEXPLAINED,
    MCLAB_CAUSES
} mclab_cause;

typedef struct {
    double power;     /* 0 if it cannot be told from nothing */
    double deviation; /* its standard error */
    double mended;    /* the EVM without this cause alone */
} mclab_cause_level;

/* Of y = g exp(-jP/2) Re x + j exp(jP/2) Im x / g, with g = 10^(gain_db/40) and P the phase. */
typedef struct {
    double gain_db, phase_deg;
    double skew; /* how much later I is taken than Q, in samples */
} mclab_iq_fault;

typedef enum {
    MCLAB_COMPRESSED_ANALOG,   /* at the sender, between the samples too */
    MCLAB_COMPRESSED_SAMPLES,  /* at the sender, sample by sample */
    MCLAB_COMPRESSED_RECEIVED, /* after the channel */
    MCLAB_COMPRESSED_RAILS,    /* in the receiver, on I and on Q apart, as a converter clips */
    MCLAB_COMPRESSION_PLACES
} mclab_compression_place;

/* What undoes a receiver's own faults. With v = x - dc, and ' for the slope per sample, a clean
 * sample is v - image conj(v) - image_slope conj(v'), less on each rail of each lane
 * gain v + skew v' + offset. */
typedef struct {
    mclab_cf32 dc, image, image_slope;
    mclab_adc lanes; /* with 0 lanes if there is no interleaving */
} mclab_receiver_faults;

typedef struct {
    int64_t start;
    double cfo;
    double trained_evm; /* equalized by its first two symbols alone, as 802.11 prescribes */
    unsigned rate_mbps;
    size_t n_symbols, first_data; /* those fitted; the data follow the training and the header */
    size_t stride;                /* from one data symbol to the next, in samples */
} mclab_fitted_frame;

/* The library owns it, and may add fields at its end. */
typedef struct {
    bool has_address;
    uint8_t address[6];
    uint64_t frames, crc_errors; /* all of this sender's */
    size_t decided_frames;       /* fitted frames whose data are decisions, not known */
    /* The decisions were too often wrong. So those frames were left out; or, for want of others,
     * they gave only their training and header. */
    bool frames_left_out, data_unused;

    double evm, equalized_evm; /* the second with each carrier divided by its gain */
    mclab_cause_level causes[MCLAB_CAUSES];
    /* The parts of the unexplained error: IQ imbalance that may be at either end, with its values
     * in rx_iq; a channel or gain that moves within a frame; bursts; a few carriers; a fluttering
     * amplitude; and what the clock's error does within a symbol. */
    double either_iq, drift, bursts, narrow, flutter, clock_spread;

    double cfo, clock, clock_deviation; /* the clock as in mclab_frame */
    /* Over the whole signal's power. Unless an offset holds them apart, `leakage` is their sum. */
    double leakage, dc;
    bool dc_is_apart;
    double power; /* the signal's, in the samples' own units */
    double crest; /* the data's peak power over their mean */

    mclab_iq_fault tx_iq, rx_iq;
    mclab_receiver_faults receiver;
    double corrected_evm; /* without those */
    mclab_adc adc;        /* the interleaving, as a fault */

    mclab_compression_place place;
    size_t n_knots; /* of the amplifier's curve that the signal reached */
    double amplitudes[MCLAB_ANALYZER_MAX_KNOTS]; /* at its input, over the rms */
    mclab_cf32 gains[MCLAB_ANALYZER_MAX_KNOTS];  /* over the mean gain */

    double linewidth; /* of the Wiener phase noise that has the same level */
    size_t n_octaves;
    /* The phase noise in rad^2 per carrier spacing on one side, at 1, 2 to 3, 4 to 7 spacings and
     * so on. 0 where it cannot be told from nothing. */
    double phase_spectrum[MCLAB_ANALYZER_MAX_OCTAVES];

    size_t n_tones, n_echoes;
    double tone_frequencies[MCLAB_ANALYZER_MAX_TONES], tone_powers[MCLAB_ANALYZER_MAX_TONES];
    /* In samples after the first path, the strongest first. */
    double echo_delays[MCLAB_ANALYZER_MAX_ECHOES], echo_powers[MCLAB_ANALYZER_MAX_ECHOES];

    size_t fft_size, prefix;
    ptrdiff_t window; /* where the FFT begins, from the end of the first path's prefix */
    /* By FFT bin, and 0 where unused: the equalized EVM, the mean power gain, and the gain in the
     * first fitted frame. */
    const float *carrier_evm, *carrier_power;
    const mclab_cf32 *channel;
    const mclab_fitted_frame *fitted;
    size_t n_fitted, n_symbols;
    const float *symbol_evm, *symbol_phase; /* of the fitted frames in turn; in radians */
    const mclab_cf32 *points;               /* some of the equalized data */
    size_t n_points;
} mclab_diagnosis;

typedef struct mclab_analyzer mclab_analyzer;

/* For the frames of mclab/burst.h. `depth` is 2^12 to 2^22; at least 32 symbols are kept. It takes
 * about 200 bytes for each unit of depth. */
MCLAB_API mclab_analyzer *mclab_analyzer_create(const mclab_frame_format *format, size_t depth,
                                                mclab_error *error);

/* The same for a signal that the caller describes. */
MCLAB_API mclab_analyzer *mclab_analyzer_create_described(const mclab_ofdm_signal *signal,
                                                          size_t depth, mclab_error *error);

/* Takes NULL too. */
MCLAB_API void mclab_analyzer_destroy(mclab_analyzer *self);

/* Reads all n samples. Any split of the input gives the same diagnosis. */
MCLAB_API void mclab_analyzer_process(mclab_analyzer *self, const mclab_cf32 *in, size_t n);

/* Says that the stream ends or breaks here. Where the number of missing samples is known, giving
 * it keeps the converter's lanes in step. */
MCLAB_API void mclab_analyzer_interrupt(mclab_analyzer *self, uint64_t n_missing);

/* Forgets the frames and the senders so far, but not a frame under way. */
MCLAB_API void mclab_analyzer_forget(mclab_analyzer *self);

/* How many senders it has told apart, by their address or their frequency offset. */
MCLAB_API size_t mclab_analyzer_senders(const mclab_analyzer *self);

/* Fits one sender's frames; the one that sent the most has rank 0. The result holds until the
 * next call. NULL if there is no such sender, or if none of its frames can be fitted. */
MCLAB_API const mclab_diagnosis *mclab_analyzer_diagnose(mclab_analyzer *self, size_t rank);

enum { MCLAB_CORRECTION_MARGIN = 12 };

/* Removes the faults from n samples, of which the first is number `first` of the analyzed stream.
 * It reads MCLAB_CORRECTION_MARGIN samples before and after them, so `out` must be another array.
 */
MCLAB_API void mclab_remove_receiver_faults(const mclab_receiver_faults *faults, uint64_t first,
                                            const mclab_cf32 *in, size_t n, mclab_cf32 *out);

MCLAB_END_DECLS
#endif
