/* The order of the steps, the place of the windows, and the data that had to be guessed. */
#include "analysis/fit/fit.h"

/* Rounds of all the steps. A weak cause shows only once the strong ones are gone, and lanes need
 * three to settle. Guessed data may need more. */
enum { LEAST_ROUNDS = 3, MOST_ROUNDS = 16 };

/* The error's power over the squared distance between points, up to which decisions are used.
 * There, one in ten is wrong, and they hide 0.4 dB of a Gaussian error. */
static const double trusted_error = 0.07;

bool mclab_fit_init(model *self, const frame_store *store, mclab_error *error)
{
    mclab_cf32 **arrays[] = {&self->turn, &self->received, &self->sent, &self->gain, &self->error};
    const size_t size = store->size, n_arrays = sizeof arrays / sizeof *arrays,
                 all = mclab_round_up(store->max_rows * size, 8),
                 one = mclab_round_up(store->max_frame_rows * size, 8),
                 channels = mclab_round_up(store->max_frames * size, 8);
    self->size = size;
    self->frames = mclab_alloc(store->max_frames, sizeof *self->frames, error);
    self->fitted = mclab_alloc(store->max_frames, sizeof *self->fitted, error);
    self->rows = mclab_alloc(store->max_rows, sizeof *self->rows, error);
    self->sums = mclab_alloc(8 * size, sizeof *self->sums, error);
    self->frequencies = mclab_alloc(size, sizeof *self->frequencies, error);
    self->by_carrier = mclab_alloc(3 * size, sizeof *self->by_carrier, error);
    self->by_row = mclab_alloc(3 * store->max_rows, sizeof *self->by_row, error);
    self->memory = mclab_reserve(channels + (n_arrays + N_PARTS) * all + (MAX_COLUMNS + 2) * one +
                                     MAX_POINTS + 8 * size,
                                 sizeof *self->memory, error);
    if (!self->frames || !self->fitted || !self->rows || !self->sums || !self->frequencies ||
        !self->by_carrier || !self->by_row || !self->memory)
        return false;
    mclab_cf32 *next = self->memory + channels;
    for (size_t i = 0; i < n_arrays + N_PARTS; i++, next += all)
        *(i < n_arrays ? arrays[i] : self->parts + (i - n_arrays)) = next;
    for (size_t i = 0; i < MAX_COLUMNS; i++, next += one)
        self->columns[i] = next;
    self->target = next;
    self->clean = self->target + one;
    self->points = self->clean + one;
    self->line = self->points + MAX_POINTS;
    for (size_t k = 0; k < size; k++)
        self->frequencies[k] = (float)(mclab_signed_bin(k, size) / (double)size);
    return mclab_fft_init(&self->forward, size, FFTW_FORWARD, error) &&
           mclab_fft_init(&self->backward, size, FFTW_BACKWARD, error) &&
           mclab_fft_init(&self->wide_forward, OVERSAMPLING * size, FFTW_FORWARD, error) &&
           mclab_fft_init(&self->wide_backward, OVERSAMPLING * size, FFTW_BACKWARD, error);
}

void mclab_fit_release(model *self)
{
    mclab_fft_release(&self->forward);
    mclab_fft_release(&self->backward);
    mclab_fft_release(&self->wide_forward);
    mclab_fft_release(&self->wide_backward);
    void *owned[] = {self->frames,      self->fitted,     self->rows,   self->sums,
                     self->frequencies, self->by_carrier, self->by_row, self->memory};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++)
        mclab_free(owned[i]);
}

/* What to do with a frame whose data are decisions, in the order in which it is tried. */
typedef enum { USE_WHOLE, LEAVE_OUT, USE_KNOWN_ROWS } guess_policy;

typedef struct {
    const frame_store *store;
    size_t sender;
    guess_policy policy;
    size_t most_rows; /* stops at the frame that passes so many */
    ptrdiff_t latest; /* leaves out a last row whose samples end before a window so shifted */
} selection;

static size_t usable_rows(const model *self, const kept_frame *kept, const selection *chosen)
{
    if (chosen->policy != USE_WHOLE && !kept->is_exact)
        return chosen->policy == LEAVE_OUT ? 0 : kept->first_data;
    const double body = (double)kept->places[kept->n_rows - 1].body,
                 end = body + rint(kept->facts.clock * body) + (double)chosen->latest +
                       (double)self->size;
    const bool is_cut = end > (double)kept->n_samples + 1 && kept->n_rows > kept->first_data + 1;
    return kept->n_rows - is_cut;
}

/* Starts the chosen frames with no fault fitted. False if there is none. */
static bool start_frames(model *self, const selection *chosen)
{
    const frame_store *store = chosen->store;
    self->n_frames = self->n_rows = self->n_tones = self->n_echoes = 0;
    self->lanes = (mclab_adc){0};
    memset(self->unknowns, 0, sizeof self->unknowns);
    for (const kept_frame *kept = store->frames;
         kept < store->frames + store->n_frames && self->n_rows < chosen->most_rows; kept++) {
        const size_t n_rows = usable_rows(self, kept, chosen);
        if (kept->sender != chosen->sender || n_rows < 2)
            continue;
        fit_frame *frame = self->frames + self->n_frames;
        *frame = (fit_frame){.kept = kept,
                             .first_row = self->n_rows,
                             .n_rows = n_rows,
                             .first_measured = n_rows > kept->first_data ? kept->first_data : 0,
                             .channel = self->memory + self->n_frames * self->size};
        for (size_t k = 0; k < self->size; k++)
            frame->n_active += kept->active[k];
        if (mclab_start_frame(self, frame)) {
            self->n_frames++;
            self->n_rows += n_rows;
        }
    }
    return self->n_frames > 0;
}

/* An echo within the prefix is no fault, so the windows go where the error is least. They stay a
 * quarter of the prefix early, like the receiver's, unless another place is better by more than
 * chance. */
static void place_windows(model *self, selection chosen)
{
    const ptrdiff_t prefix = (ptrdiff_t)self->prefix, usual = -prefix / 4,
                    step = prefix > 16 ? prefix / 16 : 1;
    chosen.most_rows = mclab_max((1 << 13) / self->size, 8);
    chosen.latest = prefix / 4;
    ptrdiff_t best = usual;
    double least = INFINITY;
    for (self->shift = usual - prefix / 2 / step * step; self->shift <= chosen.latest;
         self->shift += step) {
        if (!start_frames(self, &chosen))
            continue;
        const double moved = fabs((double)(self->shift - usual)) / (double)self->size,
                     chance = sqrt(2 * moved / ((double)self->n_rows * self->frames->n_active)),
                     error = mclab_error_power(self) * (1 + 3 * chance);
        if (error < least) {
            least = error;
            best = self->shift;
        }
    }
    self->shift = best;
}

/* Decides a frame's data again, with the fitted faults taken out. Pilots and empty carriers are no
 * points of the alphabet, or are decided as well as any. Returns how many changed. */
static size_t decide_again(model *self, fit_frame *frame)
{
    const alphabet *points = &frame->kept->alphabet;
    const float same = 1e-4F * points->spacing * points->spacing;
    size_t n_changed = 0;
    for (size_t i = place_of(self, frame, frame->kept->first_data);
         i < place_of(self, frame, frame->n_rows); i++) {
        const mclab_cf32 was = self->sent[i], error = over(self->error[i], self->gain[i]);
        if (4 * power_of(error) < points->spacing * points->spacing ||
            power_of(minus(mclab_alphabet_nearest(points, was), was)) > same)
            continue;
        self->sent[i] = mclab_alphabet_nearest(points, plus(was, error));
        n_changed += power_of(minus(self->sent[i], was)) > same;
    }
    mclab_fit_channel(self, frame);
    return n_changed;
}

static bool is_guessed(const fit_frame *frame)
{
    return !frame->kept->is_exact && frame->n_rows > frame->kept->first_data;
}

static void run_rounds(model *self)
{
    self->place = MCLAB_COMPRESSED_ANALOG;
    for (size_t round = 0, settled = 0; round < MOST_ROUNDS && settled < LEAST_ROUNDS; round++) {
        EACH_FRAME(frame, self)
        mclab_fit_centre(self, frame);
        mclab_fit_distortion(self, settled < 2 && round % 4 < 2);
        mclab_fit_lanes(self);
        mclab_fit_echoes(self);
        mclab_fit_tones(self);
        size_t n_changed = 0;
        EACH_FRAME(frame, self)
        n_changed += is_guessed(frame) ? decide_again(self, frame) : 0;
        /* Fewer changes than one in a thousand move no level. */
        settled = 1000 * n_changed > self->n_rows * self->size ? 1 : settled + 1;
    }
}

/* Decisions lie near the received points whether they are right or not, so an error that fills the
 * space between the points says nothing. */
static bool decisions_are_sound(const model *self)
{
    double filled = 0, count = 0;
    EACH_FRAME(frame, self)
    {
        if (!is_guessed(frame))
            continue;
        const double room = pow(frame->kept->alphabet.spacing, 2);
        for (size_t i = place_of(self, frame, frame->kept->first_data);
             i < place_of(self, frame, frame->n_rows); i++)
            filled += fmin(power_of(over(self->error[i], self->gain[i])) / room, 0.5);
        count +=
            (double)(frame->n_rows - frame->kept->first_data) * frame->n_active * kept_share(frame);
    }
    return filled <= trusted_error * count;
}

const mclab_diagnosis *mclab_fit_sender(model *self, const frame_store *store, size_t sender_index)
{
    selection chosen = {store, sender_index, USE_WHOLE, SIZE_MAX, 0};
    self->prefix = self->size;
    for (const kept_frame *kept = store->frames; kept < store->frames + store->n_frames; kept++)
        if (kept->sender == sender_index)
            self->prefix = mclab_min(self->prefix, kept->places[kept->n_rows - 1].prefix);
    for (;; chosen.policy++) {
        place_windows(self, chosen);
        chosen.latest = self->shift;
        if (!start_frames(self, &chosen)) {
            if (chosen.policy == LEAVE_OUT)
                continue;
            return NULL;
        }
        run_rounds(self);
        if (decisions_are_sound(self))
            break;
    }

    const sender *from = store->senders + sender_index;
    mclab_diagnosis *result = &self->result;
    *result = (mclab_diagnosis){.has_address = from->address != 0,
                                .frames = from->frames,
                                .crc_errors = from->crc_errors,
                                .data_unused = chosen.policy == USE_KNOWN_ROWS,
                                .frames_left_out = chosen.policy == LEAVE_OUT};
    for (size_t i = 0; i < sizeof result->address; i++)
        result->address[i] = (uint8_t)(from->address >> (40 - 8 * i));
    EACH_FRAME(frame, self)
    result->decided_frames += is_guessed(frame);
    mclab_measure_parts(self);
    mclab_measure_residue(self);
    mclab_measure_signal(self);
    return isfinite(result->evm) ? result : NULL;
}
