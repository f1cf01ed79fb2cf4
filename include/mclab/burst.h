/* A transmitter and a receiver of OFDM bursts, for streams from real radios.
 *
 * A frame is ten short periods for detection, training symbols, a BPSK header and the data, which
 * end with a CRC-32. */
#ifndef MCLAB_BURST_H
#define MCLAB_BURST_H

#include <mclab/adc.h>

MCLAB_BEGIN_DECLS

typedef enum {
    /* Its header holds a counter, and its payloads continue one PRBS-23 from frame to frame. */
    MCLAB_FRAME_LAB,
    MCLAB_FRAME_WIFI, /* the legacy frame of 802.11a and g, at one sample per 1/64 symbol */
    /* 802.11n in mixed format: 20 MHz, one stream, the convolutional code. Its receiver reads
     * legacy frames too. */
    MCLAB_FRAME_WIFI_N
} mclab_frame_kind;

/* What a program needs to know of a kind of frame. The library owns this, and may add fields at its
 * end. Lists of names are separated by spaces. */
typedef struct {
    mclab_frame_kind kind;
    const char *name, *summary;
    const char *settings;         /* the fields of mclab_frame_format that both ends read */
    const char *sending_settings; /* those that only the transmitter reads, or is told by name */
    double sample_rate;           /* in samples/s; 0 if any will do */
    bool is_numbered;  /* it has a counter and a known payload, so losses and bit errors show */
    bool is_802_11;    /* it has a rate, and carries the user's own payloads */
    bool trains_lanes; /* its training can show a converter's mismatch */
} mclab_frame_traits;

/* Looks up a kind by its number. These run from 0 without a gap; any other gives NULL. */
MCLAB_API const mclab_frame_traits *mclab_frame_kind_traits(mclab_frame_kind kind,
                                                            mclab_error *error);

/* Looks up a kind by its name, such as "wifi". An unknown one gives NULL. */
MCLAB_API const mclab_frame_traits *mclab_frame_kind_named(const char *name, mclab_error *error);

typedef struct {
    mclab_frame_kind kind;

    /* For the lab frame. */
    size_t fft_size; /* 16 to 8192 */
    size_t prefix;   /* 4 to fft_size */
    size_t active;   /* even, with one pilot in 16 and at least four; 0 for 13/16 of the FFT */
    const char *qam;
    const char *code;        /* a rate as in mclab/code.h, or NULL */
    size_t training_symbols; /* 2 to 64, all different */
    size_t data_symbols;     /* from 1, for at most 2^20 points */

    /* For sending 802.11: 6, 9, 12, 18, 24, 36, 48 or 54, and a test payload of 1 to 4091 bytes. */
    unsigned rate_mbps;
    size_t test_bytes;
} mclab_frame_format;

typedef struct mclab_burst_transmitter mclab_burst_transmitter;

/* Makes a transmitter of such frames, or returns NULL. */
MCLAB_API mclab_burst_transmitter *mclab_burst_transmitter_create(const mclab_frame_format *format,
                                                                  mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_burst_transmitter_destroy(mclab_burst_transmitter *self);

/* Sets the amplitude of later frames. The rms is 1e-6 to 1e6. A sample's magnitude is clipped at
 * `peak`, up to 1000 times that. At first they are 0.2 and 0.95. */
MCLAB_API bool mclab_burst_transmitter_set_level(mclab_burst_transmitter *self, double rms,
                                                 double peak, mclab_error *error);

/* Changes a setting of later frames. MCLAB_FRAME_WIFI_N has "mcs", 0 to 7, and "short_guard", 0 or
 * 1; at first both are 0. Any other name is refused. */
MCLAB_API bool mclab_burst_transmitter_set(mclab_burst_transmitter *self, const char *name,
                                           double value, mclab_error *error);

/* Makes the next frame, whose samples hold until the next call. With a NULL payload it carries the
 * PRBS, as a lab frame always must. The CRC is appended. */
MCLAB_API const mclab_cf32 *mclab_burst_transmitter_frame(mclab_burst_transmitter *self,
                                                          const uint8_t *payload, size_t n_bytes,
                                                          size_t *n_samples, mclab_error *error);

/* The arrays hold until the receiver's next call. Each packet of an 802.11n aggregate comes as a
 * frame of its own, and only the first has the points. */
typedef struct {
    int64_t start; /* the first sample's number; negative if the stream began inside the frame */
    double cfo;    /* in cycles per sample */
    double clock;  /* the sampling clock's relative error, positive if it is fast */
    double snr_db; /* of an active carrier, from the training */
    double evm_db; /* against the nearest points */
    bool crc_ok;
    unsigned rate_mbps;     /* 802.11 only, rounded */
    uint32_t counter;       /* these two for the lab frame only */
    uint64_t bit_errors;    /* of the payload, against the PRBS */
    const uint8_t *payload; /* the CRC's four bytes follow, and are not counted */
    size_t n_bytes;
    const mclab_cf32 *points; /* equalized, without pilots */
    size_t n_points;
    const mclab_cf32 *channel; /* from the lowest active carrier to the highest */
    size_t n_carriers;
} mclab_frame;

typedef struct {
    uint64_t frames, crc_errors;
    uint64_t lost;    /* missing from the lab frame's counter; or 802.11 frames that broke off */
    uint64_t skipped; /* 802.11 frames of kinds that it does not read */
    uint64_t bits, bit_errors; /* of the lab frames that came whole */
} mclab_burst_counts;

/* More about a frame. The library owns this, and may add fields at its end. */
typedef struct {
    size_t n_samples;
    double level_db;  /* the signal's power over that of a sample of magnitude 1 */
    double rate_mbps; /* 802.11 only */
    bool is_802_11n;  /* the rest is only for those */
    bool short_guard;
    unsigned mcs;
    size_t packet, n_packets; /* of an aggregate, counted from 0; n_packets is 0 for any other */
} mclab_frame_details;

/* Why an 802.11 frame was skipped. */
typedef enum {
    MCLAB_SKIPPED_N,         /* 802.11n, which MCLAB_FRAME_WIFI does not read */
    MCLAB_SKIPPED_N_40_MHZ,  /* the next four are 802.11n that no kind reads */
    MCLAB_SKIPPED_N_STREAMS, /* several streams, or space-time coding */
    MCLAB_SKIPPED_N_LDPC,
    MCLAB_SKIPPED_N_SOUNDING, /* extra training, or no data */
    MCLAB_SKIPPED_AC,
    MCLAB_SKIPPED_AX, /* or later */
    MCLAB_SKIPPED_KINDS
} mclab_skipped_kind;

/* How far frames got. Each preamble ends as a bad header, a skipped frame, a frame that broke off,
 * or a frame. The library owns this, and may add fields at its end. */
typedef struct {
    uint64_t preambles, bad_headers;
    uint64_t skipped[MCLAB_SKIPPED_KINDS];
} mclab_burst_findings;

/* Needs no gain control, removes a DC offset, and finds a frequency offset of up to a tenth of the
 * sample rate. Any split of the input gives the same frames. */
typedef struct mclab_burst_receiver mclab_burst_receiver;

/* Makes a receiver, or returns NULL. With `lanes` above 0, it also estimates the mismatch of a
 * converter with so many lanes from the lab frame's training. */
MCLAB_API mclab_burst_receiver *mclab_burst_receiver_create(const mclab_frame_format *format,
                                                            size_t lanes, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_burst_receiver_destroy(mclab_burst_receiver *self);

/* Reads samples until a frame is complete, which it returns, or until all are read, when it returns
 * NULL. Writes how many it took to n_read. Call it again after a frame, even if no samples are
 * left. */
MCLAB_API const mclab_frame *mclab_burst_receiver_process(mclab_burst_receiver *self,
                                                          const mclab_cf32 *in, size_t n_in,
                                                          size_t *n_read);

/* Describes the frame that was returned last. */
MCLAB_API const mclab_frame_details *mclab_burst_receiver_details(const mclab_burst_receiver *self);

/* Says that the stream has ended. A frame that is cut off after its preamble counts as lost, and
 * others may come to light behind it. Call it until it returns NULL; a new stream may follow. */
MCLAB_API const mclab_frame *mclab_burst_receiver_finish(mclab_burst_receiver *self);

/* Says that the next sample does not follow the last, as after an overflow or a retune. */
MCLAB_API void mclab_burst_receiver_interrupt(mclab_burst_receiver *self);

/* The counts since it was made. They change in place, and hold as long as the receiver. */
MCLAB_API const mclab_burst_counts *mclab_burst_receiver_counts(const mclab_burst_receiver *self);

/* The same for what did not become a frame. */
MCLAB_API const mclab_burst_findings *
mclab_burst_receiver_findings(const mclab_burst_receiver *self);

/* Writes the mismatch seen in about the last 100 frames since an interruption, with gain and skew
 * of mean zero. It is right to first order in the skew. False while there is too little. */
MCLAB_API bool mclab_burst_receiver_adc(const mclab_burst_receiver *self, mclab_adc *adc);

MCLAB_END_DECLS
#endif
