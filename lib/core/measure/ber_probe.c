#include "base/object.h"
#include "measure/batches.h"
#include "measure/diagnosis.h"

#include <mclab/packing.h>
#include <string.h>

/* The stream is reviewed once in SEARCH_BITS bits. A diagnosis costs as much as ten searches, or as
 * counting a million bits, so the pause between two grows to these numbers of reviews. */
enum { PAUSE_UNLOCKED = 16, PAUSE_LOCKED = 1024 };

/* Time for five diagnoses, and for a search to succeed at a BER of 0.2. */
enum { PATIENCE_BITS = 16 * SEARCH_BITS };

struct mclab_ber_probe {
    aligner aligner;
    bool aligned; /* an alignment has been confirmed at some time */
    bool locked;  /* and the last block agreed with it */

    batches settled; /* for good */
    tally previous;  /* the last good block, which a slip may have reached into */
    tally held;      /* doubtful blocks since then */
    tally block;     /* the one being filled */
    uint64_t seen, slips;

    uint32_t *window; /* running sums of the errors by block, in a ring; they may wrap */
    size_t window_blocks, window_last, window_used;

    finding found; /* while this holds a fault, every block is doubtful */
    bool trusted;  /* the count holds bits that passed a review */
    tally unreviewed;
    uint8_t samples[2][MCLAB_PACKING_SAMPLE]; /* the first bytes of those, in each stream */
    unsigned pause, pause_left;
    known_pattern known[N_KNOWN_PATTERNS];
};

mclab_ber_probe *mclab_ber_probe_create(const mclab_ber_probe_config *config, mclab_error *error)
{
    if (!mclab_check_range("window_bits", (double)config->window_bits, BLOCK_BITS,
                           MCLAB_PROBE_MAX_WINDOW, error))
        return NULL;
    mclab_ber_probe *self = mclab_alloc_object(sizeof *self, error);
    if (!self)
        return NULL;
    self->window_blocks = mclab_round_up(config->window_bits, BLOCK_BITS) / BLOCK_BITS;
    self->window = mclab_alloc(self->window_blocks + 1, sizeof *self->window, error);
    if (config->prbs_order)
        mclab_list_known_patterns(self->known);
    if (self->window && mclab_aligner_init(&self->aligner, config, error))
        return self;
    mclab_ber_probe_destroy(self);
    return NULL;
}

void mclab_ber_probe_destroy(mclab_ber_probe *self)
{
    if (!self)
        return;
    mclab_aligner_release(&self->aligner);
    mclab_free(self->window);
    mclab_free(self);
}

static void add_to_window(mclab_ber_probe *self, tally block)
{
    const uint32_t sum = self->window[self->window_last] + (uint32_t)block.errors;
    self->window_last = self->window_last < self->window_blocks ? self->window_last + 1 : 0;
    self->window[self->window_last] = sum;
    self->window_used += self->window_used < self->window_blocks;
}

static mclab_ber_count window_count(const mclab_ber_probe *self)
{
    const size_t ring = self->window_blocks + 1, used = self->window_used,
                 first = self->window_last + ring - used;
    batches parts = {.n_full = mclab_min(used, MAX_BATCHES * 3 / 4)};
    for (size_t i = 0; i < parts.n_full; i++) {
        const size_t from = first + used * i / parts.n_full,
                     to = first + used * (i + 1) / parts.n_full;
        parts.items[i] = (tally){(to - from) * BLOCK_BITS,
                                 (uint32_t)(self->window[to % ring] - self->window[from % ring])};
    }
    return mclab_batches_count(&parts);
}

static void clear_counts(mclab_ber_probe *self)
{
    self->settled = (batches){0};
    self->previous = self->held = (tally){0, 0};
    self->slips = self->window_used = 0;
}

/* The alignment holds, so what was held back was real. Before the first lock it was not. */
static void confirm(mclab_ber_probe *self)
{
    if (self->aligned)
        mclab_batches_add(&self->settled, sum_of(self->previous, self->held));
    self->previous = self->held = (tally){0, 0};
    self->aligned = self->locked = true;
}

static void realign(mclab_ber_probe *self)
{
    self->slips += self->aligned;
    self->previous = self->held = (tally){0, 0};
    self->window_used = 0;
    self->aligned = self->locked = true;
}

/* A count that was made under the fault from its start is void. Any other is kept, and the faulty
 * bits are held back like those of a fade: to skip them would flatter a link that comes and goes.
 */
static void set_fault(mclab_ber_probe *self, finding found)
{
    self->found = found;
    self->locked = false;
    self->window_used = 0;
    if (!self->trusted) {
        clear_counts(self);
        self->aligned = false;
    }
}

/* Returns true if it found a fault. */
static bool diagnose(mclab_ber_probe *self)
{
    self->found = mclab_diagnose(&self->aligner, self->known);
    if (self->found.fault)
        set_fault(self, self->found);
    self->pause_left = self->pause;
    self->pause = (unsigned)mclab_min(2 * self->pause + 1, PAUSE_LOCKED);
    return self->found.fault != MCLAB_FAULT_NONE;
}

static mclab_ber_fault packing_fault(const mclab_ber_probe *self)
{
    const bool packed = self->aligner.packed;
    for (size_t stream = 0; stream < (self->aligner.prbs.order ? 1 : 2); stream++)
        if ((packed ? mclab_looks_unpacked : mclab_looks_packed)(self->samples[stream]))
            return packed ? MCLAB_FAULT_UNPACKED : MCLAB_FAULT_PACKED;
    return MCLAB_FAULT_NONE;
}

static void review(mclab_ber_probe *self)
{
    const tally latest = self->unreviewed;
    self->unreviewed = (tally){0, 0};
    const bool lost = self->found.fault || self->held.bits >= SEARCH_BITS;
    self->pause_left = (unsigned)mclab_min(self->pause_left, lost ? PAUSE_UNLOCKED : PAUSE_LOCKED);
    const mclab_ber_fault fault = self->found.fault;
    /* These three cost nothing to find again, so their end is noticed at once. */
    const bool due = self->pause_left == 0 || fault == MCLAB_FAULT_STUCK ||
                     fault == MCLAB_FAULT_PACKED || fault == MCLAB_FAULT_UNPACKED;
    self->pause_left -= self->pause_left > 0;

    const mclab_ber_fault packing = packing_fault(self);
    if (packing) {
        set_fault(self, (finding){packing, 0});
    }
    else if (!is_suspect(latest.errors, latest.bits)) {
        self->found.fault = MCLAB_FAULT_NONE;
        self->trusted = true;
    }
    else if (due && !diagnose(self)) {
        self->trusted |= !is_doubtful(latest.errors, latest.bits);
    }
}

/* A mistake can make a wrong alignment fit in part, so a new one has to pass a diagnosis. */
static void search(mclab_ber_probe *self)
{
    const aligner before = self->aligner;
    const alignment found = mclab_aligner_search(&self->aligner);
    if (found == ALIGNMENT_SAME)
        confirm(self);
    else if (found == ALIGNMENT_NEW && diagnose(self))
        self->aligner = before;
    else if (found == ALIGNMENT_NEW)
        realign(self);
}

static void finish_block(mclab_ber_probe *self)
{
    const tally block = self->block;
    self->block = (tally){0, 0};
    self->unreviewed = sum_of(self->unreviewed, block);
    if (self->unreviewed.bits == SEARCH_BITS)
        review(self);
    const bool faulty = self->found.fault != MCLAB_FAULT_NONE;
    self->locked = !faulty && !is_doubtful(block.errors, block.bits);
    if (self->locked || (self->aligned && !faulty))
        add_to_window(self, block);
    if (self->locked) {
        confirm(self);
        self->previous = block;
        return;
    }
    self->held = sum_of(self->held, block);
    if (!faulty && self->held.bits % SEARCH_BITS == 0)
        search(self);
}

void mclab_ber_probe_process(mclab_ber_probe *self, const uint8_t *received,
                             const uint8_t *reference, size_t n)
{
    const size_t per_byte = self->aligner.packed ? 8 : 1;
    const bool two_streams = !self->aligner.prbs.order;
    for (size_t done = 0, run; done < n; done += run) {
        run = mclab_min(n - done, (BLOCK_BITS - self->block.bits) / per_byte);
        const size_t sampled = (self->unreviewed.bits + self->block.bits) / per_byte;
        for (size_t stream = 0; sampled < MCLAB_PACKING_SAMPLE && stream <= two_streams; stream++)
            memcpy(self->samples[stream] + sampled, (stream ? reference : received) + done,
                   mclab_min(run, MCLAB_PACKING_SAMPLE - sampled));
        const unsigned errors = mclab_aligner_compare(&self->aligner, received + done,
                                                      two_streams ? reference + done : NULL, run);
        self->block = sum_of(self->block, (tally){run * per_byte, errors});
        self->seen += run * per_byte;
        if (self->block.bits == BLOCK_BITS)
            finish_block(self);
    }
}

void mclab_ber_probe_report(const mclab_ber_probe *self, mclab_ber_report *report)
{
    batches all = self->settled;
    mclab_batches_add(&all, self->locked ? sum_of(self->previous, self->block) : self->previous);
    const mclab_ber_count total = mclab_batches_count(&all);
    *report = (mclab_ber_report){.total = total,
                                 .window = window_count(self),
                                 .skipped_bits = self->seen - total.bits,
                                 .slips = self->slips,
                                 .delay = self->aligner.delay,
                                 .locked = self->locked};
}

void mclab_ber_probe_diagnose(const mclab_ber_probe *self, mclab_ber_diagnosis *diagnosis)
{
    const bool lost = !self->found.fault && self->held.bits >= PATIENCE_BITS;
    mclab_describe_finding(lost ? (finding){MCLAB_FAULT_NO_MATCH, 0} : self->found, diagnosis);
}

void mclab_ber_probe_reset(mclab_ber_probe *self)
{
    clear_counts(self);
    self->block = self->unreviewed = (tally){0, 0};
    self->seen = self->pause = self->pause_left = 0;
    self->trusted = false;
}
