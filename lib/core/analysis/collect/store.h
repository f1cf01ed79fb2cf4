/* Sorts frames by their sender, and keeps a sample of them in a fixed room.
 *
 * Each frame draws a lot, and a sender's frames with the lowest lots stay. The lots step by the
 * golden ratio, so those frames are spread evenly however long the stream is. When the room is
 * full, the sender that holds the most gives way. */
#ifndef MCLAB_ANALYSIS_STORE_H
#define MCLAB_ANALYSIS_STORE_H

#include "analysis/collect/alphabet.h"

enum {
    MAX_LEADING_ROWS = 16, /* of training and header that a kept frame may have */
    RECENT_ADDRESSES = 64
};

/* What is known of a frame before it is laid open. */
typedef struct {
    int64_t start;
    double cfo, clock, evm;
    size_t n_symbols;
    unsigned rate_mbps;
    bool crc_failed;
    uint64_t address; /* its six bytes, with bit 48 set; or 0 */
} frame_facts;

typedef struct {
    size_t body, prefix; /* the body begins after the prefix, counted in the kept samples */
} row_place;

/* A row is one OFDM symbol, by FFT bin. */
typedef struct {
    frame_facts facts;
    size_t sender;
    uint32_t lot;
    size_t n_samples, n_rows, n_bytes;

    /* The caller of mclab_store_admit() sets these and fills the arrays. */
    int64_t first_sample; /* the number of samples[0] in the stream */
    size_t first_data;    /* the rows before it are known */
    bool is_exact;        /* the others are too */
    alphabet alphabet;
    double energy; /* that a data row has on average */
    row_place *places;
    mclab_cf32 *samples, *sent;
    float *active; /* 1 for each bin in use; it starts as zeros, as `sent` does */
} kept_frame;

typedef struct {
    uint64_t address, frames, crc_errors, symbols;
    double cfo;
    size_t n_rows; /* that are kept */
    uint32_t bar;  /* no higher lot can stay */
} sender;

typedef struct {
    size_t size, max_rows, max_frame_rows, max_frames, max_bytes;
    kept_frame *frames; /* in order of time */
    char *arena;
    size_t n_frames, n_rows, n_bytes;
    sender senders[MCLAB_ANALYZER_MAX_SENDERS];
    size_t n_senders, n_addresses;
    uint64_t addresses[RECENT_ADDRESSES]; /* that were seen once */
} frame_store;

/* Release a zeroed or failed one too. */
bool mclab_store_init(frame_store *self, size_t size, size_t depth, mclab_error *error);
void mclab_store_release(frame_store *self);
void mclab_store_clear(frame_store *self);

/* Counts a frame. Returns its sender if the frame is worth laying open, else NULL. */
sender *mclab_store_count(frame_store *self, const frame_facts *facts);

/* Makes room for the frame just counted, or returns NULL if it has to give way itself. It needs 3
 * to max_frame_rows rows. */
kept_frame *mclab_store_admit(frame_store *self, sender *from, const frame_facts *facts,
                              size_t n_rows, size_t n_samples);

/* The sender that sent the most symbols has rank 0. */
size_t mclab_store_sender_at(const frame_store *self, size_t rank);

#endif
