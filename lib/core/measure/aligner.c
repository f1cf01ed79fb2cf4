#include "measure/aligner.h"
#include "base/bits.h"
#include "base/object.h"

bool mclab_aligner_init(aligner *self, const mclab_ber_probe_config *config, mclab_error *error)
{
    if (config->prbs_order ? !mclab_prbs_init(&self->prbs, config->prbs_order, 0, error)
                           : !mclab_check_range("max_delay", (double)config->max_delay, 0,
                                                MCLAB_PROBE_MAX_DELAY, error))
        return false;
    self->packed = config->packed;
    self->max_delay = config->prbs_order ? 0 : config->max_delay;
    self->capacity = 8 * (SEARCH_BITS + self->max_delay);
    self->received = mclab_alloc(self->capacity, 1, error);
    self->reference = mclab_alloc(self->capacity, 1, error);
    return self->received && self->reference;
}

void mclab_aligner_release(aligner *self)
{
    mclab_free(self->received);
    mclab_free(self->reference);
}

static void unpack(bool packed, const uint8_t *restrict in, size_t n, uint8_t *restrict bits)
{
    if (packed)
        for (size_t i = 0; i < n; i++)
            unpack_byte(in[i], bits + 8 * i);
    else
        for (size_t i = 0; i < n; i++)
            bits[i] = in[i] & 1;
}

/* In the n bits that end `skip` bits ago. The stream that is ahead is read further back. */
static unsigned errors_at(const aligner *self, ptrdiff_t delay, size_t skip, size_t n)
{
    const size_t first = self->n_kept - skip - n;
    return count_differences(self->received + first + (delay < 0 ? delay : 0),
                             self->reference + first - (delay > 0 ? delay : 0), n);
}

unsigned mclab_aligner_compare(aligner *self, const uint8_t *received, const uint8_t *reference,
                               size_t n)
{
    const size_t n_bits = self->packed ? 8 * n : n, keep = SEARCH_BITS + self->max_delay;
    if (self->n_kept + n_bits > self->capacity) {
        memmove(self->received, self->received + self->n_kept - keep, keep);
        memmove(self->reference, self->reference + self->n_kept - keep, keep);
        self->n_kept = keep;
    }
    unpack(self->packed, received, n, self->received + self->n_kept);
    if (self->prbs.order)
        mclab_prbs_bits(&self->prbs, n_bits, self->reference + self->n_kept);
    else
        unpack(self->packed, reference, n, self->reference + self->n_kept);
    self->n_kept += n_bits;
    return errors_at(self, self->delay, 0, n_bits);
}

size_t mclab_aligner_reach(const aligner *self)
{
    return mclab_min(self->max_delay, self->n_kept - SEARCH_BITS);
}

/* Tries 0, 1, -1, 2, ..., so a reference that repeats gets its shortest delay. */
static alignment search_delay(aligner *self)
{
    enum { GLANCE = 128, GLANCE_LIMIT = 52 }; /* 40%: drops all but 2% of the wrong delays */
    const size_t reach = mclab_aligner_reach(self);
    unsigned fewest = SEARCH_BITS;
    ptrdiff_t best = 0;
    for (size_t i = 0; i <= 2 * reach && fewest > 0; i++) {
        const ptrdiff_t delay = (ptrdiff_t)((i + 1) / 2) * (i % 2 ? 1 : -1);
        unsigned errors = errors_at(self, delay, 0, GLANCE);
        if (errors >= GLANCE_LIMIT)
            continue;
        errors += errors_at(self, delay, GLANCE, SEARCH_BITS - GLANCE);
        if (errors < fewest) {
            fewest = errors;
            best = delay;
        }
    }
    if (is_doubtful(fewest, SEARCH_BITS))
        return ALIGNMENT_NONE;
    const bool same = best == self->delay;
    self->delay = best;
    return same ? ALIGNMENT_SAME : ALIGNMENT_NEW;
}

/* Any `order` bits without an error give the generator's state. Tries runs from the first half of
 * the window, and judges each by how well it predicts the second half. */
bool mclab_find_pattern(mclab_prbs *pattern, const uint8_t *window)
{
    enum { HALF = SEARCH_BITS / 2, STEP = 4 };
    unsigned fewest = HALF;
    mclab_prbs trial = *pattern, best = *pattern;
    for (size_t end = trial.order; end <= HALF && fewest > 0; end += STEP) {
        trial.state = 0;
        for (size_t i = end - trial.order; i < end; i++)
            trial.state = trial.state << 1 | window[i];
        if (trial.state == 0)
            continue;
        uint8_t predicted[SEARCH_BITS];
        mclab_prbs_bits(&trial, SEARCH_BITS - end, predicted + end);
        const unsigned errors = count_differences(window + HALF, predicted + HALF, HALF);
        if (errors < fewest) {
            fewest = errors;
            best = trial;
        }
    }
    if (is_doubtful(fewest, HALF))
        return false;
    *pattern = best;
    return true;
}

static alignment search_prbs(aligner *self)
{
    const uint32_t before = self->prbs.state;
    if (!mclab_find_pattern(&self->prbs, received_window(self, 0)))
        return ALIGNMENT_NONE;
    return self->prbs.state == before ? ALIGNMENT_SAME : ALIGNMENT_NEW;
}

alignment mclab_aligner_search(aligner *self)
{
    return self->prbs.order ? search_prbs(self) : search_delay(self);
}
