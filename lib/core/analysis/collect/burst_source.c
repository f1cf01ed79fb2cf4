#include "analysis/collect/burst_source.h"

#include "analysis/arithmetic.h"

#include <mclab/burst_view.h>
#include <stdio.h>

enum { WIFI_FFT_SIZE = 64, ADDRESS_PLACE = 10, ADDRESS_BYTES = 6 };

bool mclab_burst_source_init(burst_source *self, const mclab_frame_format *format,
                             mclab_error *error)
{
    self->is_lab = format->kind == MCLAB_FRAME_LAB;
    self->size = self->is_lab ? format->fft_size : WIFI_FFT_SIZE;
    self->last_start = INT64_MIN;
    self->receiver = mclab_burst_receiver_create(format, 0, error);
    return self->receiver && mclab_burst_receiver_enable_views(self->receiver, error) &&
           (!self->is_lab || mclab_qam_init(&self->lab_qam, format->qam, error));
}

void mclab_burst_source_release(burst_source *self)
{
    mclab_burst_receiver_destroy(self->receiver);
}

/* The transmitter's is the second address of an 802.11 frame. An acknowledgement has none. */
static uint64_t address_in(const mclab_frame *frame)
{
    if (!frame->crc_ok || frame->n_bytes < ADDRESS_PLACE + ADDRESS_BYTES)
        return 0;
    /* A real frame has version 0, one of three types, and a sender that is no group. */
    if (frame->payload[0] & 3 || (frame->payload[0] >> 2 & 3) == 3 ||
        frame->payload[ADDRESS_PLACE] & 1)
        return 0;
    uint64_t address = 1;
    for (size_t i = 0; i < ADDRESS_BYTES; i++)
        address = address << 8 | frame->payload[ADDRESS_PLACE + i];
    return address;
}

static alphabet alphabet_of(const burst_source *self, unsigned bits_per_point)
{
    mclab_qam qam = self->lab_qam;
    char name[16];
    snprintf(name, sizeof name, "%u", 1U << bits_per_point);
    if (!self->is_lab)
        mclab_qam_init(&qam, name, NULL);
    return mclab_alphabet_of_qam(&qam);
}

/* Takes the symbols that share the data's channel, as far as the store allows. */
static void keep(const burst_source *self, const mclab_frame_view *view, const frame_facts *facts,
                 sender *from, frame_store *store)
{
    const mclab_frame_symbol *end = view->symbols + view->n_symbols, *data = view->symbols;
    while (data < end && data->role != MCLAB_SYMBOL_DATA)
        data++;
    if (data == end)
        return;
    const mclab_frame_symbol *first = data;
    while (first > view->symbols && first[-1].part == data->part && data - first < MAX_LEADING_ROWS)
        first--;
    const size_t n_rows = mclab_min((size_t)(end - first), store->max_frame_rows),
                 skipped = first->body - first->prefix,
                 n_samples = mclab_min(view->n_samples, first[n_rows - 1].window + 2 * self->size) -
                             skipped;
    kept_frame *kept = n_rows < 3 ? NULL : mclab_store_admit(store, from, facts, n_rows, n_samples);
    if (!kept)
        return;
    kept->first_sample = facts->start + (int64_t)skipped;
    kept->first_data = (size_t)(data - first);
    kept->is_exact = view->is_exact;
    kept->alphabet = alphabet_of(self, data->bits_per_point);
    kept->energy = (double)data->n_carriers;
    copy(view->samples + skipped, n_samples, kept->samples);
    for (size_t i = 0; i < data->n_carriers; i++)
        kept->active[bin_of(data->carriers[i], self->size)] = 1;
    for (size_t row = 0; row < n_rows; row++) {
        const mclab_frame_symbol *symbol = first + row;
        kept->places[row] = (row_place){symbol->body - skipped, symbol->prefix};
        for (size_t i = 0; i < symbol->n_carriers; i++)
            kept->sent[row * self->size + bin_of(symbol->carriers[i], self->size)] =
                symbol->sent[i];
    }
}

static void take(burst_source *self, const mclab_frame *frame, frame_store *store)
{
    if (frame->start == self->last_start)
        return;
    self->last_start = frame->start;
    const frame_facts facts = {.start = frame->start + self->missing,
                               .cfo = frame->cfo,
                               .clock = frame->clock,
                               .evm = pow(10, frame->evm_db / 10),
                               .n_symbols = frame->n_points / frame->n_carriers + 3,
                               .rate_mbps = frame->rate_mbps,
                               .crc_failed = !frame->crc_ok,
                               .address = self->is_lab ? 0 : address_in(frame)};
    sender *from = mclab_store_count(store, &facts);
    const mclab_frame_view *view = from ? mclab_burst_receiver_view(self->receiver) : NULL;
    if (view)
        keep(self, view, &facts, from, store);
}

void mclab_burst_source_process(burst_source *self, const mclab_cf32 *in, size_t n,
                                frame_store *store)
{
    size_t n_read;
    for (const mclab_frame *frame;
         (frame = mclab_burst_receiver_process(self->receiver, in, n, &n_read));) {
        take(self, frame, store);
        in += n_read;
        n -= n_read;
    }
}

void mclab_burst_source_interrupt(burst_source *self, uint64_t n_missing, frame_store *store)
{
    for (const mclab_frame *frame; (frame = mclab_burst_receiver_finish(self->receiver));)
        take(self, frame, store);
    self->missing += (int64_t)n_missing;
}
