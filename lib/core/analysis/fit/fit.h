/* The model of one sender's frames, and the steps that fit it.
 *
 * A row is one OFDM symbol, by FFT bin. With its frame's offset and level taken out, it is
 *
 *     received = gain (sent + the sender's parts) + the other parts + error
 *
 * where `gain` is the frame's channel, turned by the row's common phase and the timing drift. Each
 * step fits some parts by least squares while the others stand, and a few rounds of all the steps
 * reach the joint fit. What has no waveform to subtract is then read from the error's statistics.
 */
#ifndef MCLAB_ANALYSIS_FIT_H
#define MCLAB_ANALYSIS_FIT_H

#include "analysis/arithmetic.h"
#include "analysis/collect/store.h"
#include "base/fft.h"

enum {
    OVERSAMPLING = 4, /* enough for a clipper's distortion not to fold back into the band */
    MAX_COLUMNS = 18,
    MAX_POINTS = 4096
};

/* A statistic counts from so many standard errors. Its tails are longer than a Gaussian's. */
static const double sure = 4.5;

typedef enum {
    PART_TX_IQ,
    PART_COMPRESSION,
    FIRST_RECEIVED_PART, /* those before it pass through the channel */
    PART_RX_IQ = FIRST_RECEIVED_PART,
    PART_LANES,
    PART_TONES,
    PART_ECHOES,
    PART_CLOCK,
    PART_CENTRE, /* the receiver's DC and the sender's leakage, which are no error */
    N_PARTS
} model_part;

typedef struct {
    const kept_frame *kept;
    size_t first_row, n_rows;
    size_t first_measured; /* levels are taken from this row on */
    double n_active, cfo, clock, clock_weight;
    double scale;           /* brings an active carrier to unit power */
    double complex dc;      /* before that scale */
    double complex leakage; /* in bin 0, without the common phase */
    double apartness;       /* of those two: 0 if they look alike, up to 1 */
    mclab_cf32 *channel;
} fit_frame;

typedef struct {
    size_t window; /* where its FFT begins in the kept samples */
    double phase;
} fit_row;

typedef struct {
    size_t size, n_frames, n_rows;
    fit_frame *frames;
    fit_row *rows;
    ptrdiff_t shift; /* of the windows from the bodies */
    size_t prefix;   /* the shortest that the data have */

    /* Each holds all the rows. `turn` takes the offset out of a window's samples. Only `received`
     * and the sender's parts hold anything outside the active carriers. */
    mclab_cf32 *turn, *received, *sent, *gain, *error, *parts[N_PARTS];
    double unknowns[N_PARTS]; /* the complex numbers fitted for each, weighed by their noise gain */

    double complex tx_image[2], rx_image[2]; /* the second is the slope over the band */
    bool iq_is_ambiguous;
    mclab_compression_place place;
    size_t n_knots;
    double complex curve[MCLAB_ANALYZER_MAX_KNOTS]; /* the gain at each knot, less 1 */
    double knot_weights[MCLAB_ANALYZER_MAX_KNOTS];
    mclab_adc lanes;
    size_t n_tones, n_echoes;
    double tones[MCLAB_ANALYZER_MAX_TONES], tone_energies[MCLAB_ANALYZER_MAX_TONES];
    ptrdiff_t echoes[MCLAB_ANALYZER_MAX_ECHOES];
    double echo_powers[MCLAB_ANALYZER_MAX_ECHOES];

    /* Scratch. A column holds one frame's rows; `line` and `sums` hold 8 times the FFT size. */
    mclab_fft forward, backward, wide_forward, wide_backward;
    mclab_cf32 *memory, *columns[MAX_COLUMNS], *target, *clean, *line;
    double *sums;
    float *frequencies; /* of each bin, in cycles per sample */

    mclab_diagnosis result;
    mclab_fitted_frame *fitted;
    float *by_carrier, *by_row;
    mclab_cf32 *points;
} model;

#define EACH_FRAME(frame, self)                                                             \
    for (fit_frame * (frame) = (self)->frames; (frame) < (self)->frames + (self)->n_frames; \
         (frame)++)

/* Where a frame's row begins in the arrays that hold all the rows. */
static inline size_t place_of(const model *self, const fit_frame *frame, size_t row)
{
    return (frame->first_row + row) * self->size;
}

static inline fit_row *row_of(const model *self, const fit_frame *frame, size_t row)
{
    return self->rows + frame->first_row + row;
}

/* The channel is fitted to a frame's own rows, and so takes up one row's worth of any error. */
static inline double kept_share(const fit_frame *frame)
{
    return 1 - 1 / (double)frame->n_rows;
}

/* Fitting n complex unknowns to noise of unit power explains more than this less than once in 1e5
 * tries. */
static inline double by_chance(double n)
{
    return n + 4 * sqrt(n) + 8;
}

/* fit.c */

/* Release a zeroed or failed one too. */
bool mclab_fit_init(model *self, const frame_store *store, mclab_error *error);
void mclab_fit_release(model *self);

/* NULL if the sender has no frame that can be fitted. */
const mclab_diagnosis *mclab_fit_sender(model *self, const frame_store *store, size_t sender_index);

/* rows.c */

/* Unitary transforms of one row. The first keeps only the active carriers. in may equal out. */
void mclab_to_carriers(const model *self, const fit_frame *frame, const mclab_cf32 *in,
                       mclab_cf32 *out);
void mclab_to_samples(const model *self, const mclab_cf32 *in, mclab_cf32 *out);

/* Cuts the frame's windows, and fits the channel alone. False if it holds no usable signal. */
bool mclab_start_frame(model *self, fit_frame *frame);

/* Improves the common phases, the drift and the channel, and brings the error up to date. */
void mclab_fit_channel(model *self, fit_frame *frame);

/* Fits the DC and the leakage. */
void mclab_fit_centre(model *self, fit_frame *frame);

/* Sets a row of a received part, and brings the error up to date. */
void mclab_set_part(model *self, model_part part, size_t place, const mclab_cf32 *row);

/* The error's power on one carrier, allowing for all that was fitted. */
double mclab_error_power(const model *self);

/* columns.c */

/* Least squares over some columns. Only the lower triangle of `gram` is kept. */
typedef struct {
    size_t n;
    double complex gram[MAX_COLUMNS][MAX_COLUMNS], right[MAX_COLUMNS];
    double energy; /* of the target */
} normal_equations;

/* Puts gain times sent into `clean`, as the next function needs. */
void mclab_prepare_projection(model *self, const fit_frame *frame);

/* Takes from a frame's rows what the channel and the common phases would explain. With `gains`,
 * also what each row's gain would, which makes this linear over the complex numbers. */
void mclab_project(model *self, const fit_frame *frame, bool gains, mclab_cf32 *rows);

/* Projects the first equations->n columns and the target, and adds them to the equations. */
void mclab_add_columns(model *self, const fit_frame *frame, normal_equations *equations);

/* Returns the energy that the columns in the bit mask explain. The others, and any that adds
 * nothing, get a weight of 0. `weights` may be NULL. */
double mclab_solve(const normal_equations *equations, uint32_t mask, double complex *weights);

/* The steps for the parts, each in its own file. */
void mclab_fit_distortion(model *self, bool choose_place);
double mclab_knot_amplitude(const model *self, size_t knot);
void mclab_fit_lanes(model *self);
void mclab_fit_tones(model *self);
void mclab_fit_echoes(model *self);

/* Shares of the error that is left. */
typedef struct {
    double
        share; /* 0 if it is not sure; negative where the amplitude flutters more than the phase */
    double deviation, rest_deviation; /* the second is of what remains */
} phase_share;

/* Also fills the result's linewidth and spectrum. */
phase_share mclab_measure_phase_noise(model *self);

/* These fill the result, in this order. */
void mclab_measure_parts(model *self);
void mclab_measure_residue(model *self);
void mclab_measure_signal(model *self);

#endif
