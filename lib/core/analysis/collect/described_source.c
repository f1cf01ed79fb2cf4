#include "analysis/collect/described_source.h"

#include "analysis/arithmetic.h"

static size_t stride_of(const described_source *self)
{
    return self->signal.size + self->signal.prefix;
}

/* The samples that a frame needs, with a symbol to spare for the clock's drift. */
static size_t longest_frame(const described_source *self)
{
    return (self->most_rows + 1) * stride_of(self);
}

static bool prepare_finder(described_source *self, mclab_error *error)
{
    const description *signal = &self->signal;
    const size_t size = signal->size, stride = stride_of(self);
    const mclab_fft *fft = &self->decider.fft;
    mclab_cf32 *known = mclab_alloc(signal->n_known * stride, sizeof *known, error);
    for (size_t row = 0; known && row < signal->n_known; row++) {
        copy(signal->known + row * size, size, fft->in);
        mclab_fft_run(fft); /* read backwards, it is the inverse transform */
        for (size_t n = 0; n < stride; n++)
            known[row * stride + n] = fft->out[(2 * size + signal->prefix - n) % size];
    }
    const bool ok =
        known && mclab_preamble_init(&self->finder, known, signal->n_known * stride, error);
    mclab_free(known);
    return ok;
}

bool mclab_described_source_init(described_source *self, const mclab_ofdm_signal *signal,
                                 mclab_error *error)
{
    return mclab_description_init(&self->signal, signal, error) &&
           mclab_decider_init(&self->decider, &self->signal, error) && prepare_finder(self, error);
}

bool mclab_described_source_reserve(described_source *self, const frame_store *store,
                                    mclab_error *error)
{
    const description *signal = &self->signal;
    const size_t stated = signal->n_known + signal->header_symbols + signal->data_symbols;
    self->most_rows =
        signal->data_symbols ? mclab_min(stated, store->max_frame_rows) : store->max_frame_rows;
    self->room = 2 * longest_frame(self) + 4 * self->finder.n_block;
    self->held = mclab_alloc(self->room + self->finder.n_block, sizeof *self->held, error);
    return self->held != NULL;
}

void mclab_described_source_release(described_source *self)
{
    mclab_description_release(&self->signal);
    mclab_decider_release(&self->decider);
    mclab_preamble_release(&self->finder);
    mclab_free(self->held);
}

static mclab_cf32 *sample_at(const described_source *self, int64_t number)
{
    return self->held + (number - self->first);
}

/* The energy of a stretch about its own mean. */
static double varying_energy(const mclab_cf32 *x, size_t n)
{
    mclab_cf32 sum = {0, 0};
    for (size_t i = 0; i < n; i++)
        sum = plus(sum, x[i]);
    return energy_of(x, n) - power_of(sum) / (double)n;
}

/* A burst has ended where a symbol has under a fifth of the known symbols' power. */
static size_t count_rows(const described_source *self, const mclab_cf32 *samples, size_t most)
{
    const description *signal = &self->signal;
    const size_t stride = stride_of(self), quarter = signal->size / 4;
    const double usual =
        varying_energy(samples, signal->n_known * stride) / (double)(signal->n_known * stride);
    size_t row = signal->n_known;
    while (row < most && varying_energy(samples + row * stride + signal->prefix + quarter,
                                        3 * quarter) > 0.2 * usual * (double)(3 * quarter))
        row++;
    return row;
}

/* Each prefix comes again one FFT size later, turned by the offset. The later half of it is the
 * freer of echoes. The offset from the known symbols settles the whole turns. */
static double exact_cfo(const described_source *self, const mclab_cf32 *samples, size_t n_rows)
{
    const size_t size = self->signal.size, skipped = self->signal.prefix / 4,
                 length = self->signal.prefix - skipped;
    double complex turn = 0, mean = 0;
    const size_t n = n_rows * stride_of(self) - self->signal.prefix;
    for (size_t i = 0; i < n; i++)
        mean += from_cf32(samples[i]) / (double)n;
    for (size_t row = 0; row < n_rows; row++) {
        const mclab_cf32 *prefix = samples + row * stride_of(self) + skipped;
        turn += inner(prefix + size, prefix, length) - squared_magnitude(mean) * (double)length;
    }
    const double rough = self->match.cfo;
    return rough + carg(turn * phasor(-rough * (double)size)) / (2 * M_PI * (double)size);
}

/* The frame under way ends at sample `limit`, if not before. */
static void close_frame(described_source *self, int64_t limit, frame_store *store)
{
    const description *signal = &self->signal;
    const size_t stride = stride_of(self), n_held = (size_t)(self->end - self->start),
                 leading = signal->n_known + signal->header_symbols;
    const mclab_cf32 *samples = sample_at(self, self->start);
    /* The next frame may seem to start early by an echo's delay. */
    const size_t fitting =
        mclab_min((size_t)(limit - self->start) + signal->prefix, n_held) / stride;
    self->in_frame = false;
    if (fitting <= leading)
        return;
    const size_t n_rows = count_rows(self, samples, mclab_min(fitting, self->most_rows)),
                 n_samples = mclab_min(n_held, n_rows * stride + signal->prefix / 2);
    if (n_rows <= leading || n_rows < 3)
        return;
    /* Its EVM is not known yet. A prefix gives the offset as well as a few percent would. */
    const frame_facts facts = {.start = self->start,
                               .cfo = exact_cfo(self, samples, n_rows),
                               .evm = 0.02,
                               .n_symbols = n_rows};
    sender *from = isfinite(facts.cfo) ? mclab_store_count(store, &facts) : NULL;
    kept_frame *kept = from ? mclab_store_admit(store, from, &facts, n_rows, n_samples) : NULL;
    if (!kept)
        return;
    kept->first_sample = self->start;
    copy(samples, n_samples, kept->samples);
    for (size_t row = 0; row < n_rows; row++)
        kept->places[row] = (row_place){row * stride + signal->prefix, signal->prefix};
    mclab_decide(&self->decider, kept, !signal->data_symbols && n_rows < self->most_rows);
}

/* Searches one block. Only places before `limit` count. */
static void search(described_source *self, int64_t limit, frame_store *store)
{
    const mclab_cf32 *samples = sample_at(self, self->searched);
    const int64_t length = (int64_t)self->finder.length;
    mclab_preamble_sift(&self->finder, samples);
    for (preamble_match found = {0}; mclab_preamble_next(&self->finder, samples, &found);
         found.place++) {
        const int64_t start = self->searched + (int64_t)found.place;
        if (start >= limit)
            break;
        const bool is_near = self->in_frame && start < self->start + length;
        /* Data that repeat can look a little like the known symbols. */
        const bool is_weak = self->in_frame && found.match < 0.5 * self->match.match;
        if (is_near ? found.match <= self->match.match : is_weak && found.match < 0.25)
            continue;
        if (self->in_frame && !is_near)
            close_frame(self, start, store);
        self->in_frame = true;
        self->start = start;
        self->match = found;
    }
    self->searched += (int64_t)preamble_places(&self->finder);
    if (self->in_frame && self->searched < limit &&
        self->searched - self->start >= (int64_t)longest_frame(self))
        close_frame(self, self->searched, store);
}

void mclab_described_source_process(described_source *self, const mclab_cf32 *in, size_t n,
                                    frame_store *store)
{
    for (size_t run; n; in += run, n -= run) {
        if ((size_t)(self->end - self->first) == self->room) {
            const int64_t first = self->in_frame ? self->start : self->searched;
            memmove(self->held, sample_at(self, first), (size_t)(self->end - first) * sizeof *in);
            self->first = first;
        }
        /* Never past the next search, so that what it sees does not depend on the split. */
        const int64_t wanted = self->searched + (int64_t)self->finder.n_block;
        run = mclab_min(mclab_min(n, (size_t)(wanted - self->end)),
                        self->room - (size_t)(self->end - self->first));
        copy(in, run, sample_at(self, self->end));
        self->end += (int64_t)run;
        if (self->end == wanted)
            search(self, INT64_MAX, store);
    }
}

void mclab_described_source_interrupt(described_source *self, uint64_t n_missing,
                                      frame_store *store)
{
    clear(sample_at(self, self->end), self->finder.n_block);
    search(self, self->end - (int64_t)self->finder.length, store);
    if (self->in_frame)
        close_frame(self, self->end, store);
    self->first = self->searched = self->end += (int64_t)n_missing;
}
