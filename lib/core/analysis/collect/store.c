#include "analysis/collect/store.h"

#include "analysis/arithmetic.h"

static size_t bytes_for(const frame_store *self, size_t n_rows, size_t n_samples)
{
    const size_t alignment = 64; /* the same everywhere, so VOLK always sums in one order */
    return mclab_round_up((n_rows * self->size + n_samples) * sizeof(mclab_cf32) +
                              n_rows * sizeof(row_place) + self->size * sizeof(float),
                          alignment);
}

bool mclab_store_init(frame_store *self, size_t size, size_t depth, mclab_error *error)
{
    if (!mclab_check_range("depth", (double)depth, 1 << 12, 1 << 22, error))
        return false;
    self->size = size;
    self->max_rows = mclab_max(depth / size, 32);
    /* So that at least eight frames count, where there is room for them. */
    self->max_frame_rows = mclab_max(self->max_rows / 8, 32);
    self->max_frames = self->max_rows / 3;
    /* A prefix may be as long as the body, and each frame has a margin. */
    self->max_bytes = bytes_for(self, self->max_rows, 3 * self->max_rows * size);
    self->frames = mclab_alloc(self->max_frames, sizeof *self->frames, error);
    self->arena = mclab_reserve(self->max_bytes, 1, error);
    return self->frames && self->arena;
}

void mclab_store_release(frame_store *self)
{
    mclab_free(self->frames);
    mclab_free(self->arena);
}

void mclab_store_clear(frame_store *self)
{
    self->n_frames = self->n_rows = self->n_bytes = self->n_senders = 0;
}

/* How far a frame's offset may lie from its sender's: a hundredth of a carrier spacing, which is
 * about 1 ppm in 802.11, and four standard errors if all its EVM were Wiener phase noise. */
static double offset_tolerance(const frame_store *self, const frame_facts *facts)
{
    const double wander = sqrt(6 * facts->evm / (double)facts->n_symbols) / (2 * M_PI);
    return (0.01 + 4 * M_SQRT2 * wander) / (double)self->size;
}

/* Among the senders of this address; or among all, for `any`. */
static sender *nearest_sender(frame_store *self, double cfo, double tolerance, uint64_t address,
                              bool any)
{
    sender *best = NULL;
    for (sender *it = self->senders; it < self->senders + self->n_senders; it++) {
        if ((any || it->address == address) && fabs(it->cfo - cfo) <= tolerance) {
            best = it;
            tolerance = fabs(it->cfo - cfo);
        }
    }
    return best;
}

/* Test frames hold random bytes, so an address counts only from its second sighting. */
static bool is_familiar(frame_store *self, uint64_t address)
{
    for (size_t i = 0; address && i < RECENT_ADDRESSES; i++)
        if (self->addresses[i] == address)
            return true;
    if (address)
        self->addresses[self->n_addresses++ % RECENT_ADDRESSES] = address;
    return false;
}

static sender *new_sender(frame_store *self, uint64_t address, double cfo)
{
    if (self->n_senders == MCLAB_ANALYZER_MAX_SENDERS)
        return NULL;
    self->senders[self->n_senders] = (sender){.address = address, .cfo = cfo, .bar = UINT32_MAX};
    return self->senders + self->n_senders++;
}

/* The frame that first showed the address went to whoever had the nearest offset. */
static void claim_first_frame(frame_store *self, sender *owner, double tolerance)
{
    for (kept_frame *it = self->frames; it < self->frames + self->n_frames; it++) {
        sender *holder = self->senders + it->sender;
        if (it->facts.address != owner->address || holder == owner ||
            fabs(it->facts.cfo - owner->cfo) > tolerance)
            continue;
        holder->frames--;
        holder->symbols -= it->facts.n_symbols;
        holder->n_rows -= it->n_rows;
        owner->frames++;
        owner->symbols += it->facts.n_symbols;
        owner->n_rows += it->n_rows;
        it->sender = (size_t)(owner - self->senders);
    }
}

static sender *sender_of(frame_store *self, const frame_facts *facts)
{
    const double tolerance = offset_tolerance(self, facts);
    sender *found = NULL;
    if (facts->address) /* one radio drifts, or meets a retuned receiver */
        found = nearest_sender(self, facts->cfo, 4 * tolerance, facts->address, false);
    if (found)
        return found;
    if (!is_familiar(self, facts->address)) {
        found = nearest_sender(self, facts->cfo, tolerance, 0, true);
        return found ? found : new_sender(self, 0, facts->cfo);
    }
    found = nearest_sender(self, facts->cfo, tolerance, 0, false);
    found = found ? found : new_sender(self, 0, facts->cfo);
    if (found) {
        found->address = facts->address;
        claim_first_frame(self, found, 4 * tolerance);
    }
    return found;
}

static uint32_t latest_lot(const sender *from)
{
    return (uint32_t)(from->frames - 1) * 0x9E3779B9U;
}

sender *mclab_store_count(frame_store *self, const frame_facts *facts)
{
    sender *from = sender_of(self, facts);
    if (!from)
        return NULL;
    from->frames++;
    from->crc_errors += facts->crc_failed;
    from->symbols += facts->n_symbols;
    from->cfo += (facts->cfo - from->cfo) / fmin((double)from->frames, 16); /* follows a drift */
    return latest_lot(from) <= from->bar ? from : NULL;
}

static void point_into(const frame_store *self, char *memory, kept_frame *frame)
{
    frame->places = (row_place *)(void *)memory;
    frame->sent = (mclab_cf32 *)(frame->places + frame->n_rows);
    frame->samples = frame->sent + frame->n_rows * self->size;
    frame->active = (float *)(frame->samples + frame->n_samples);
}

static void evict(frame_store *self, kept_frame *frame)
{
    char *hole = (char *)frame->places;
    self->senders[frame->sender].n_rows -= frame->n_rows;
    self->n_rows -= frame->n_rows;
    self->n_bytes -= frame->n_bytes;
    memmove(hole, hole + frame->n_bytes, self->n_bytes - (size_t)(hole - self->arena));
    for (self->n_frames--; frame < self->frames + self->n_frames; frame++) {
        frame[0] = frame[1];
        point_into(self, hole, frame);
        hole += frame->n_bytes;
    }
}

/* False if the newcomer is the one to give way. */
static bool evict_one(frame_store *self, sender *from, size_t n_rows)
{
    sender *largest = from;
    size_t most = from->n_rows ? from->n_rows + n_rows : 0;
    for (sender *it = self->senders; it < self->senders + self->n_senders; it++) {
        if (it->n_rows > most) {
            largest = it;
            most = it->n_rows;
        }
    }
    kept_frame *last = NULL;
    for (kept_frame *it = self->frames; it < self->frames + self->n_frames; it++)
        if (self->senders + it->sender == largest && (!last || it->lot > last->lot))
            last = it;
    if (!last || (largest == from && latest_lot(from) > last->lot)) {
        from->bar = latest_lot(from);
        return false;
    }
    largest->bar = last->lot;
    evict(self, last);
    return true;
}

kept_frame *mclab_store_admit(frame_store *self, sender *from, const frame_facts *facts,
                              size_t n_rows, size_t n_samples)
{
    const size_t n_bytes = bytes_for(self, n_rows, n_samples);
    while (self->n_rows + n_rows > self->max_rows || self->n_bytes + n_bytes > self->max_bytes)
        if (!evict_one(self, from, n_rows))
            return NULL;
    kept_frame *frame = self->frames + self->n_frames++;
    *frame = (kept_frame){.facts = *facts,
                          .sender = (size_t)(from - self->senders),
                          .lot = latest_lot(from),
                          .n_samples = n_samples,
                          .n_rows = n_rows,
                          .n_bytes = n_bytes};
    memset(self->arena + self->n_bytes, 0, n_bytes);
    point_into(self, self->arena + self->n_bytes, frame);
    from->n_rows += n_rows;
    self->n_rows += n_rows;
    self->n_bytes += n_bytes;
    return frame;
}

size_t mclab_store_sender_at(const frame_store *self, size_t rank)
{
    size_t index = 0;
    for (;; index++) {
        size_t ahead = 0;
        for (size_t other = 0; other < self->n_senders; other++) {
            const uint64_t theirs = self->senders[other].symbols,
                           own = self->senders[index].symbols;
            ahead += theirs > own || (theirs == own && other < index);
        }
        if (ahead == rank)
            return index;
    }
}
