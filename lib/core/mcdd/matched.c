#include "mcdd/matched.h"

#include "base/object.h"

#include <math.h>
#include <string.h>

/* Samples between moves of the history: many beside it, and as many as the longest step of a
 * search. */
enum { CHUNK = 1024 };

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
    const double moved = self->fraction + time;
    const int64_t whole =
        (int64_t)moved - (moved < (double)(int64_t)moved); /* floor, without a call */
    self->whole += whole;
    self->fraction += time - (double)whole;
}

fine_times mclab_matched_times(const matched_window *self, double time, double step)
{
    const pulse_table *pulse = self->pulse;
    const double start =
        self->fraction + time + 1 - (double)pulse->n_taps / 2 + 0.5 / (double)pulse->n_phases;
    return (fine_times){self->whole * 0x100000000 + (int64_t)(start * 0x1p32),
                        (int64_t)(step * 0x1p32)};
}

size_t mclab_matched_ready(const matched_window *self, const fine_times *times, size_t most)
{
    const int64_t end = ((int64_t)self->n_held - (int64_t)self->pulse->n_taps + 1) * 0x100000000;
    if (times->start + (int64_t)(most - 1) * times->step < end)
        return most;
    return times->start < end ? (size_t)((end - 1 - times->start) / times->step) + 1 : 0;
}
