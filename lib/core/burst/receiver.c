#include "base/numbers.h"
#include "base/object.h"
#include "burst/lane_training.h"

enum { CHUNK = 4096 };

typedef enum { SEARCHING, LOCATING, TRAINING, READING } receiver_state;

struct mclab_burst_receiver {
    frame_plan plan;
    acquisition front;
    tracker tracker;
    mclab_burst_counts counts;
    lane_training mismatch;
    mclab_qam bpsk;
    mclab_viterbi *header_decoder;

    mclab_cf32 *held; /* the samples numbered from `first` up to `end` */
    size_t room, history;
    int64_t first, end;

    receiver_state state;
    int64_t
        cursor; /* the search has read up to here; in a frame, it goes on from here if that fails */
    frame_sighting sighting;
    frame_content content;
    mclab_frame frame;
    mclab_cf32 *points, *channel;
    uint8_t *bytes;
};

static bool build(mclab_burst_receiver *self, const mclab_frame_format *format, size_t lanes,
                  mclab_error *error)
{
    const frame_plan *plan = &self->plan;

    if (!mclab_check_range("lanes", (double)lanes, 0, MCLAB_ADC_MAX_LANES, error) ||
        !mclab_plan_init(&self->plan, format, error) ||
        !mclab_acquisition_init(&self->front, plan, error) ||
        !mclab_tracker_init(&self->tracker, &self->front, error) ||
        !mclab_qam_init(&self->bpsk, "2", error))
        return false;
    if (lanes && !plan->kind->traits.trains_lanes)
        return mclab_fail(error,
                          "lanes needs the lab frame's training; estimate blindly for others");
    self->mismatch.lanes = lanes;
    self->history = acquisition_before(plan);
    self->room = 2 * self->history + preamble_length(plan) +
                 (plan->header_symbols + 4) * 3 * plan->size + acquisition_after(&self->front) +
                 CHUNK;
    self->held = mclab_alloc(self->room, sizeof *self->held, error);
    self->points = mclab_alloc((plan->header_symbols + plan->max_symbols) * plan->n_data,
                               sizeof *self->points, error);
    self->channel = mclab_alloc(plan->n_carriers, sizeof *self->channel, error);
    self->bytes = mclab_alloc(plan->max_bytes, 1, error);
    self->header_decoder = mclab_viterbi_create(MAX_HEADER_BITS, 8, error);
    self->first = -(int64_t)self->history;
    return self->held && self->points && self->channel && self->bytes && self->header_decoder;
}

mclab_burst_receiver *mclab_burst_receiver_create(const mclab_frame_format *format, size_t lanes,
                                                  mclab_error *error)
{
    mclab_burst_receiver *self = mclab_alloc_object(sizeof *self, error);
    if (self && build(self, format, lanes, error))
        return self;
    mclab_burst_receiver_destroy(self);
    return NULL;
}

void mclab_burst_receiver_destroy(mclab_burst_receiver *self)
{
    if (!self)
        return;
    mclab_tracker_release(&self->tracker);
    mclab_acquisition_release(&self->front);
    mclab_plan_release(&self->plan);
    mclab_viterbi_destroy(self->header_decoder);
    mclab_free(self->held);
    mclab_free(self->points);
    mclab_free(self->channel);
    mclab_free(self->bytes);
    mclab_free(self);
}

static const mclab_cf32 *sample_at(const mclab_burst_receiver *self, int64_t number)
{
    return self->held + (number - self->first);
}

static void search_from(mclab_burst_receiver *self, int64_t number)
{
    self->state = SEARCHING;
    self->cursor = number > self->cursor ? number : self->cursor;
    mclab_acquisition_restart(&self->front);
}

static void break_off(mclab_burst_receiver *self)
{
    self->counts.lost += !self->plan.kind->traits.is_numbered && self->state == READING &&
                         self->tracker.n_symbols > self->plan.header_symbols;
    search_from(self, self->cursor);
}

static bool read_header(mclab_burst_receiver *self)
{
    frame_plan *plan = &self->plan;
    const size_t n_coded = mclab_code_length(&plan->header_code, plan->header_bits);
    float soft[2 * (MAX_HEADER_BITS + MCLAB_CODE_TAIL)] = {0}, agreement = 0, total = 0;
    for (size_t k = 0; k < plan->header_symbols * plan->n_data; k++) {
        const size_t place = header_place(plan, k);
        soft[k % n_coded] += self->points[place].re * self->tracker.weights[place % plan->n_data] *
                             header_sign(plan, k);
    }
    uint8_t bits[MAX_HEADER_BITS], coded[2 * (MAX_HEADER_BITS + MCLAB_CODE_TAIL)];
    mclab_viterbi_decode(self->header_decoder, &plan->header_code, soft, plan->header_bits, bits);
    mclab_code_encode(&plan->header_code, bits, plan->header_bits, coded);
    for (size_t k = 0; k < n_coded; k++) {
        agreement += coded[k] ? soft[k] : -soft[k];
        total += fabsf(soft[k]);
    }
    /* The best codeword for noise reaches about 0.8. */
    return agreement > 0.88F * total && plan->kind->read_header(plan, bits, &self->content);
}

static void finish_frame(mclab_burst_receiver *self)
{
    frame_plan *plan = &self->plan;
    const tracker *followed = &self->tracker;
    const mclab_cf32 *points = self->points + plan->header_symbols * plan->n_data;
    plan->kind->decode(plan, &self->content, points, followed->weights, self->bytes);
    const size_t n_bytes = self->content.n_bytes - CRC_BYTES;
    uint32_t crc = 0;
    for (size_t i = 0; i < CRC_BYTES; i++)
        crc |= (uint32_t)self->bytes[n_bytes + i] << 8 * i;
    for (size_t k = 0; k < plan->n_carriers; k++)
        self->channel[plan->carriers[k] + (int)plan->n_carriers / 2 - (plan->carriers[k] > 0)] =
            followed->channel[k];
    self->frame =
        (mclab_frame){self->frame.start,
                      mclab_tracker_cfo(followed),
                      mclab_tracker_clock(followed),
                      fmin(150, 10 * log10(followed->signal / followed->noise)),
                      fmax(-150, 10 * log10(followed->error_power / (double)followed->n_symbols)),
                      crc == mclab_crc32(self->bytes, n_bytes),
                      self->content.rate_mbps,
                      self->content.counter,
                      0,
                      self->bytes,
                      n_bytes,
                      points,
                      self->content.n_symbols * plan->n_data,
                      self->channel,
                      plan->n_carriers};
    if (plan->kind->score)
        plan->kind->score(plan, &self->frame, &self->counts);
    self->counts.frames++;
    self->counts.crc_errors += !self->frame.crc_ok;
}

/* True if the symbol completes a frame. */
static bool read_symbol(mclab_burst_receiver *self, int64_t window)
{
    const frame_plan *plan = &self->plan;
    const size_t symbol = self->tracker.n_symbols, header = plan->header_symbols,
                 length = plan->size + plan->prefix;
    if (!mclab_tracker_equalize(&self->tracker, sample_at(self, window),
                                symbol < header ? &self->bpsk : &self->content.qam,
                                self->points + symbol * plan->n_data) ||
        (symbol + 1 == header && !read_header(self))) {
        break_off(self);
        return false;
    }
    if (symbol + 1 == header && self->mismatch.lanes)
        mclab_lane_training_add(&self->mismatch, &self->tracker, sample_at(self, self->frame.start),
                                self->frame.start);
    if (symbol < header)
        return false;
    if (symbol == header + 1 && plan->kind->is_foreign &&
        plan->kind->is_foreign(&self->content, self->points,
                               self->points + header * plan->n_data)) {
        self->counts.skipped++;
        search_from(self, window + (int64_t)((self->content.n_symbols - 2) * length));
        return false;
    }
    if (window - (int64_t)(3 * length) > self->cursor) /* the pilots' loss shows so much later */
        self->cursor = window - (int64_t)(3 * length);
    if (symbol + 1 < header + self->content.n_symbols)
        return false;
    finish_frame(self);
    search_from(self, window + (int64_t)plan->size);
    return true;
}

/* The sample up to which the next step reads. */
static int64_t needed(const mclab_burst_receiver *self)
{
    switch (self->state) {
    case SEARCHING:
        return self->cursor + (int64_t)self->plan.period;
    case LOCATING:
        return self->cursor + (int64_t)acquisition_after(&self->front);
    case TRAINING:
        return self->frame.start + (int64_t)preamble_length(&self->plan);
    default:
        return self->frame.start +
               (int64_t)(mclab_tracker_window(&self->tracker) + self->plan.size);
    }
}

static bool step(mclab_burst_receiver *self, int64_t up_to)
{
    switch (self->state) {
    case SEARCHING:
        if (mclab_acquisition_detect(&self->front, sample_at(self, self->cursor)))
            self->state = LOCATING;
        self->cursor = up_to;
        return false;
    case LOCATING:
        self->state =
            mclab_acquisition_locate(&self->front, sample_at(self, self->cursor), &self->sighting)
                ? TRAINING
                : SEARCHING;
        self->frame.start = self->cursor + self->sighting.start;
        return false;
    case TRAINING:
        self->state =
            mclab_tracker_train(&self->tracker, sample_at(self, self->frame.start), &self->sighting)
                ? READING
                : SEARCHING;
        return false;
    default:
        return read_symbol(self, up_to - (int64_t)self->plan.size);
    }
}

static size_t take(mclab_burst_receiver *self, const mclab_cf32 *in, size_t n)
{
    if ((size_t)(self->end - self->first) == self->room) {
        const int64_t keep = self->cursor - (int64_t)self->history,
                      first = keep < self->end ? keep : self->end;
        memmove(self->held, sample_at(self, first),
                (size_t)(self->end - first) * sizeof *self->held);
        self->first = first;
    }
    const size_t n_held = (size_t)(self->end - self->first);
    n = mclab_min(n, self->room - n_held);
    memcpy(self->held + n_held, in, n * sizeof *in);
    self->end += (int64_t)n;
    return n;
}

const mclab_frame *mclab_burst_receiver_process(mclab_burst_receiver *self, const mclab_cf32 *in,
                                                size_t n_in, size_t *n_read)
{
    for (*n_read = 0;; *n_read += take(self, in + *n_read, n_in - *n_read)) {
        for (int64_t up_to; (up_to = needed(self)) <= self->end;)
            if (step(self, up_to))
                return &self->frame;
        if (*n_read == n_in)
            return NULL;
    }
}

void mclab_burst_receiver_interrupt(mclab_burst_receiver *self)
{
    break_off(self);
    memset(self->held, 0, self->history * sizeof *self->held);
    memset(self->mismatch.sums, 0, sizeof self->mismatch.sums); /* the lanes may have shifted */
    self->first = self->end - (int64_t)self->history;
    self->cursor = self->end;
}

const mclab_burst_counts *mclab_burst_receiver_counts(const mclab_burst_receiver *self)
{
    return &self->counts;
}

bool mclab_burst_receiver_adc(const mclab_burst_receiver *self, mclab_adc *adc)
{
    return mclab_lane_training_solve(&self->mismatch, self->plan.n_training, adc);
}
