#include "base/numbers.h"
#include "burst/receiver.h"
#include "burst/sync/channel.h"

/* Fits of the channel to the data, for a frame whose CRC fails. A third gains next to nothing. */
enum { REFITS = 2 };

/* The fits take up to five times as long as the frame itself. Once they have failed for so many
 * frames in a row, only one in RETRY gets them, so that a distorted stream is still followed. */
enum { PATIENCE = 16, RETRY = 8 };

static bool has_good_crc(const uint8_t *bytes, packet part)
{
    const size_t n = part.n_bytes - CRC_BYTES;
    uint32_t crc = 0;
    for (size_t i = 0; i < CRC_BYTES; i++)
        crc |= (uint32_t)bytes[part.first + n + i] << 8 * i;
    return crc == mclab_crc32(bytes + part.first, n);
}

/* Lists the packets among the bytes, and returns how many are good. */
static size_t list_packets(mclab_burst_receiver *self)
{
    self->packets[0] = (packet){0, self->content.n_bytes};
    self->n_packets =
        self->content.is_aggregate
            ? self->plan.kind->split(self->bytes, self->content.n_bytes, self->packets)
            : 1;
    size_t n_good = 0;
    for (size_t i = 0; i < self->n_packets; i++)
        n_good += has_good_crc(self->bytes, self->packets[i]);
    self->is_intact = n_good == self->n_packets;
    return n_good;
}

/* False if Shannon's limit for this channel is under the frame's rate. The code needs some 4 dB
 * more than that, so no fit could help. */
static bool has_hope(const mclab_burst_receiver *self, size_t n_data)
{
    const tracker *followed = &self->tracker;
    double bits = 0;
    for (size_t k = 0; k < n_data; k++)
        bits += log2(1 + followed->weights[k] / followed->noise);
    return bits * (double)self->content.n_symbols > 8 * (double)self->content.n_bytes;
}

/* Even a frame with a bad CRC is mostly right, so encoded again it is a long training. */
static void decode_again(mclab_burst_receiver *self, size_t n_good)
{
    frame_plan *plan = &self->plan;
    frame_content *content = &self->content;
    const symbol_slot slot = data_slot(self);
    mclab_cf32 *points = self->points + slot.point;
    if (self->is_intact || !has_hope(self, slot.set->n_data) ||
        (++self->n_in_vain > PATIENCE && self->n_in_vain % RETRY))
        return;
    for (size_t pass = 0; pass < REFITS && !self->is_intact; pass++) {
        plan->kind->encode(plan, content, self->bytes, self->sent);
        mclab_channel_refit(slot.set, content, self->sent, points, self->tracker.weights,
                            self->tracker.scratch);
        memcpy(self->spare_bytes, self->bytes, content->n_bytes);
        plan->kind->decode(plan, content, points, self->tracker.weights, self->bytes);
        const size_t n_before = n_good;
        if ((n_good = list_packets(self)) < n_before) { /* an aggregate keeps what it had */
            memcpy(self->bytes, self->spare_bytes, content->n_bytes);
            list_packets(self);
            return;
        }
        self->n_in_vain = n_good > n_before ? 0 : self->n_in_vain;
        /* With nothing changed, another pass would repeat this one. With a quarter changed, the
         * decoder is guessing. */
        size_t n_changed = 0;
        for (size_t i = 0, end = content->n_bytes; i < end; i++)
            n_changed += self->bytes[i] != self->spare_bytes[i];
        if (!n_changed || 4 * n_changed > content->n_bytes)
            return;
    }
}

void mclab_packets_decode(mclab_burst_receiver *self)
{
    frame_plan *plan = &self->plan;
    const tracker *followed = &self->tracker;
    const frame_content *content = &self->content;
    const symbol_slot slot = data_slot(self);
    const carrier_set *set = slot.set;
    plan->kind->decode(plan, &self->content, self->points + slot.point, followed->weights,
                       self->bytes);
    const size_t n_good = list_packets(self);
    if (plan->kind->refines_channel)
        decode_again(self, n_good);
    self->n_delivered = 0;

    for (size_t k = 0; k < set->n_carriers; k++)
        self->channel[carrier_rank(set, k)] = followed->channel[k];
    self->frame = (mclab_frame){
        .start = self->frame.start,
        .cfo = mclab_tracker_cfo(followed),
        .clock = mclab_tracker_clock(followed),
        .snr_db = fmin(150, 10 * log10(followed->signal / followed->noise)),
        .evm_db = fmax(-150, 10 * log10(followed->error_power / (double)followed->n_symbols)),
        .rate_mbps = (unsigned)lround(content->rate_mbps),
        .counter = content->counter,
        .points = self->points + slot.point,
        .n_points = content->n_symbols * set->n_data,
        .channel = self->channel,
        .n_carriers = set->n_carriers};
    self->details = (mclab_frame_details){
        .n_samples = self->slot.body + plan->size,
        .level_db = 10 * log10(followed->signal * (double)set->n_carriers / (double)plan->size),
        .rate_mbps = content->rate_mbps,
        .is_802_11n = content->has_sequel,
        .short_guard = content->prefix < plan->prefix,
        .mcs = content->mcs,
        .n_packets = content->is_aggregate ? self->n_packets : 0};
}

void mclab_packets_number(mclab_burst_receiver *self, uint32_t counter)
{
    if (self->has_counter && counter > self->next_counter) /* a lower one is a restart */
        self->counts.lost += counter - self->next_counter;
    self->has_counter = true;
    self->next_counter = counter + 1;
}

const mclab_frame *mclab_packets_deliver(mclab_burst_receiver *self)
{
    const frame_kind *kind = self->plan.kind;
    const packet part = self->packets[self->n_delivered];
    mclab_frame *frame = &self->frame;
    self->has_view = self->n_delivered == 0;
    self->details.packet = self->n_delivered++;
    frame->n_points = self->has_view ? frame->n_points : 0;
    frame->payload = self->bytes + part.first;
    frame->n_bytes = part.n_bytes - CRC_BYTES;
    frame->crc_ok = self->is_intact || (self->n_packets > 1 && has_good_crc(self->bytes, part));
    if (kind->traits.is_numbered)
        mclab_packets_number(self, frame->counter);
    if (kind->count_errors) {
        frame->bit_errors = kind->count_errors(&self->plan, frame);
        self->counts.bits += 8 * frame->n_bytes;
        self->counts.bit_errors += frame->bit_errors;
    }
    self->counts.frames++;
    self->counts.crc_errors += !frame->crc_ok;
    return frame;
}
