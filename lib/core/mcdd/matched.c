#include "mcdd/matched.h"

#include "base/object.h"

#include <math.h>
#include <string.h>

enum { CHUNK = 1024 }; /* samples between moves of the history: many beside it, yet 8 kB */

bool mclab_matched_init(matched_window *self, const pulse_table *pulse, double first_time,
                        size_t look_back, mclab_error *error)
{
    const size_t reach = look_back + pulse->n_taps / 2 + 2, size = 2 * reach + CHUNK;
    *self =
        (matched_window){pulse, PICK_PATH(mclab_simd_current(), mclab_dot),   reach,          size,
                         reach, mclab_alloc(size, sizeof *self->held, error), (int64_t)reach, 0};
    mclab_matched_move(self, first_time);
    return self->held != NULL;
}

void mclab_matched_release(matched_window *self)
{
    mclab_free(self->held);
}

size_t mclab_matched_feed(matched_window *self, const mclab_cf32 *in, size_t n)
{
    if (self->n_held == self->size && self->whole > (int64_t)self->reach) {
        const size_t past = mclab_min((size_t)self->whole - self->reach, self->n_held);
        self->n_held -= past;
        self->whole -= (int64_t)past;
        memmove(self->held, self->held + past, self->n_held * sizeof *self->held);
    }
    n = mclab_min(n, self->size - self->n_held);
    memcpy(self->held + self->n_held, in, n * sizeof *in);
    self->n_held += n;
    return n;
}

bool mclab_matched_has(const matched_window *self)
{
    int64_t first;
    mclab_pulse_at(self->pulse, self->fraction, &first);
    return self->whole + first + (int64_t)self->pulse->n_taps <= (int64_t)self->n_held;
}

mclab_cf32 mclab_matched_at(const matched_window *self, double time)
{
    int64_t first;
    const float *taps = mclab_pulse_at(self->pulse, self->fraction + time, &first);
    mclab_cf32 sum = {0, 0};
    if (self->whole + first >= 0)
        self->dot(taps, self->held + self->whole + first, self->pulse->n_taps, &sum);
    return sum;
}

void mclab_matched_move(matched_window *self, double time)
{
    const double whole = floor(self->fraction + time);
    self->whole += (int64_t)whole;
    self->fraction += time - whole;
}
