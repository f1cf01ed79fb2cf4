#include "burst/receiver.h"

#include "base/numbers.h"
#include "base/object.h"

enum { CHUNK = 2048 }; /* samples taken at a time, few enough to stay in the nearest cache */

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
    const size_t longest = preamble_length(plan) + most_symbols(plan) * (plan->size + plan->prefix),
                 n_points = most_symbols(plan) * most_carriers(plan);
    self->max_delay = longest / 1000 + plan->size; /* twice the drift that the tracker follows */
    self->history = acquisition_before(plan);
    self->room =
        2 * self->history + longest + self->max_delay + acquisition_after(&self->front) + CHUNK;
    self->held = mclab_reserve(self->room, sizeof *self->held, error);
    self->windows = mclab_reserve(most_symbols(plan), sizeof *self->windows, error);
    self->points = mclab_reserve(n_points, sizeof *self->points, error);
    self->sent = mclab_reserve(n_points, sizeof *self->sent, error);
    self->channel = mclab_alloc(most_carriers(plan), sizeof *self->channel, error);
    self->bytes = mclab_alloc(2, plan->max_bytes, error);
    self->packets = mclab_reserve(plan->max_bytes / 8 + 1, sizeof *self->packets, error);
    if (!self->held || !self->windows || !self->points || !self->sent || !self->channel ||
        !self->bytes || !self->packets)
        return false;
    self->spare_bytes = self->bytes + plan->max_bytes;
    mclab_burst_receiver_interrupt(self);
    return true;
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
    mclab_free(self->held);
    mclab_free(self->windows);
    mclab_free(self->points);
    mclab_free(self->sent);
    mclab_free(self->channel);
    mclab_free(self->bytes);
    mclab_free(self->packets);
    mclab_free(self->view_symbols);
    mclab_free(self->view_carriers);
    mclab_free(self);
}

/* Goes on searching from a place in the frame, unless the search was past it. */
static void search_from(mclab_burst_receiver *self, size_t place)
{
    const int64_t number = self->frame.start + (int64_t)place;
    self->state = SEARCHING;
    self->cursor = number > self->cursor ? number : self->cursor;
    mclab_acquisition_restart(&self->front);
}

static void count_bad_header(mclab_burst_receiver *self)
{
    self->findings.preambles += self->has_bad_header;
    self->findings.bad_headers += self->has_bad_header;
    self->has_bad_header = false;
}

static bool has_header(const mclab_burst_receiver *self)
{
    return self->state == READING && self->symbol >= self->plan.header_symbols;
}

/* A frame that failed may have been overrun by another, so its data are searched too. */
static void search_data(mclab_burst_receiver *self)
{
    const symbol_slot data = data_slot(self);
    search_from(self, data.body - data.prefix);
}

static void break_off(mclab_burst_receiver *self)
{
    if (has_header(self)) {
        self->counts.lost += !self->plan.kind->traits.is_numbered; /* else the counter shows it */
        search_data(self);
        return;
    }
    self->has_bad_header = true;
    self->bad_header_end = self->frame.start + (int64_t)preamble_length(&self->plan);
    search_from(self, 0);
}

/* True if the frame is still to be read, now that the symbols after its header are known. */
static bool examine(mclab_burst_receiver *self)
{
    frame_plan *plan = &self->plan;
    const int verdict =
        plan->kind->examine(plan, self->points, self->tracker.weights, &self->content);
    self->content.may_have_sequel = false;
    if (verdict == FRAME_READABLE)
        return true;
    if (verdict == FRAME_BAD_HEADER)
        self->findings.bad_headers++;
    else {
        self->counts.skipped++;
        self->findings.skipped[verdict]++;
    }
    /* The length that it announced may cover other frames. Only its next symbol and a half are
     * passed over, since they hold short periods of their own. */
    search_from(self, self->slot.body + 2 * plan->size + 3 * plan->prefix);
    return false;
}

static void await_symbol(mclab_burst_receiver *self, size_t symbol)
{
    const frame_plan *plan = &self->plan;
    self->symbol = symbol;
    self->slot = mclab_plan_symbol(plan, &self->content, symbol);
    self->windows[symbol] =
        mclab_tracker_advance(&self->tracker, &self->slot,
                              self->slot.set == &plan->set ? plan->prefix : self->content.prefix);
    if (!(fabs(self->tracker.delay) < (double)self->max_delay))
        break_off(self);
}

static bool read_header(mclab_burst_receiver *self)
{
    frame_plan *plan = &self->plan;
    if (!plan->kind->read_header(plan, self->points, self->tracker.weights, &self->content))
        return false;
    self->has_bad_header = false;
    self->findings.preambles++;
    if (self->mismatch.lanes)
        mclab_lane_training_add(&self->mismatch, &self->tracker, sample_at(self, self->frame.start),
                                self->frame.start);
    return true;
}

static void read_symbol(mclab_burst_receiver *self)
{
    const frame_plan *plan = &self->plan;
    const frame_content *content = &self->content;
    const symbol_slot *slot = &self->slot;
    const mclab_cf32 *frame = sample_at(self, self->frame.start);
    const size_t n_read = self->symbol + 1, window = self->windows[self->symbol];
    const bool goes_on =
        slot->role == MCLAB_SYMBOL_TRAINING
            ? mclab_tracker_retrain(&self->tracker, frame, window)
            : mclab_tracker_equalize(&self->tracker, frame, window, slot,
                                     slot->role == MCLAB_SYMBOL_DATA ? &content->qam : &self->bpsk,
                                     content->may_have_sequel, self->points + slot->point);
    if (!goes_on || (n_read == plan->header_symbols && !read_header(self))) {
        break_off(self);
        return;
    }
    if (content->may_have_sequel && n_read == plan->header_symbols + SECOND_HEADER &&
        !examine(self))
        return;
    if (n_read <= plan->header_symbols ||
        n_read < first_data_symbol(plan, content) + content->n_symbols) {
        await_symbol(self, n_read);
        return;
    }
    mclab_packets_decode(self);
    if (self->is_intact || plan->kind->traits.is_numbered) /* bit errors are usual in those */
        search_from(self, window + plan->size);
    else
        search_data(self);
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
        return self->frame.start + (int64_t)(self->windows[self->symbol] + self->plan.size);
    }
}

static void step(mclab_burst_receiver *self)
{
    switch (self->state) {
    case SEARCHING:
        if (self->has_bad_header && self->cursor >= self->bad_header_end)
            count_bad_header(self);
        if (mclab_acquisition_detect(&self->front, sample_at(self, self->cursor)))
            self->state = LOCATING;
        self->cursor += (int64_t)self->plan.period;
        return;
    case LOCATING:
        self->state = SEARCHING;
        if (mclab_acquisition_locate(&self->front, sample_at(self, self->cursor),
                                     &self->sighting)) {
            self->state = TRAINING;
            self->frame.start = self->cursor + self->sighting.start;
        }
        return;
    case TRAINING:
        self->state = SEARCHING;
        if (mclab_tracker_train(&self->tracker, sample_at(self, self->frame.start),
                                &self->sighting)) {
            self->state = READING;
            self->content = (frame_content){0};
            await_symbol(self, 0);
        }
        return;
    default:
        read_symbol(self);
    }
}

static size_t take(mclab_burst_receiver *self, const mclab_cf32 *in, size_t n)
{
    const int64_t keep = self->cursor - (int64_t)self->history,
                  first = keep < self->end ? keep : self->end;
    const size_t n_kept = (size_t)(self->end - first), n_spent = (size_t)(first - self->first);
    /* Moving no more than it frees keeps the cost for each sample bounded. */
    if (n_spent >= n_kept || n_spent + n_kept == self->room) {
        memmove(self->held, sample_at(self, first), n_kept * sizeof *self->held);
        self->first = first;
    }
    const size_t n_held = (size_t)(self->end - self->first);
    n = mclab_min(mclab_min(n, CHUNK), self->room - n_held);
    memcpy(self->held + n_held, in, n * sizeof *in);
    self->end += (int64_t)n;
    return n;
}

/* From the samples that are held. */
static const mclab_frame *next_frame(mclab_burst_receiver *self)
{
    self->has_view = false;
    while (self->n_delivered == self->n_packets) {
        if (needed(self) > self->end)
            return NULL;
        step(self);
    }
    return mclab_packets_deliver(self);
}

const mclab_frame *mclab_burst_receiver_process(mclab_burst_receiver *self, const mclab_cf32 *in,
                                                size_t n_in, size_t *n_read)
{
    for (*n_read = 0;; *n_read += take(self, in + *n_read, n_in - *n_read)) {
        const mclab_frame *frame = next_frame(self);
        if (frame || *n_read == n_in)
            return frame;
    }
}

const mclab_frame *mclab_burst_receiver_finish(mclab_burst_receiver *self)
{
    const mclab_frame *frame;
    while (!(frame = next_frame(self)) && self->state >= TRAINING) {
        self->counts.lost++;
        if (!has_header(self)) {
            self->has_bad_header = false;
            self->findings.preambles++;
            self->next_counter++;
            self->state = SEARCHING;
            break;
        }
        if (self->plan.kind->traits.is_numbered)
            mclab_packets_number(self, self->content.counter);
        search_data(self);
    }
    if (!frame) { /* the mismatch stays, to be read */
        const lane_training seen = self->mismatch;
        mclab_burst_receiver_interrupt(self);
        self->mismatch = seen;
    }
    return frame;
}

void mclab_burst_receiver_interrupt(mclab_burst_receiver *self)
{
    if (has_header(self))
        break_off(self);
    count_bad_header(self);
    mclab_acquisition_restart(&self->front);
    memset(self->held, 0, self->history * sizeof *self->held);
    memset(self->mismatch.sums, 0, sizeof self->mismatch.sums); /* the lanes may have shifted */
    self->has_view = false;
    self->state = SEARCHING;
    self->first = self->end - (int64_t)self->history;
    self->cursor = self->end;
}

const mclab_frame_details *mclab_burst_receiver_details(const mclab_burst_receiver *self)
{
    return &self->details;
}

const mclab_burst_counts *mclab_burst_receiver_counts(const mclab_burst_receiver *self)
{
    return &self->counts;
}

const mclab_burst_findings *mclab_burst_receiver_findings(const mclab_burst_receiver *self)
{
    return &self->findings;
}

bool mclab_burst_receiver_adc(const mclab_burst_receiver *self, mclab_adc *adc)
{
    return mclab_lane_training_solve(&self->mismatch, self->plan.n_training, adc);
}
