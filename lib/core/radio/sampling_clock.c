#include "base/numbers.h"
#include "base/object.h"
#include "radio/paths.h"

#include <mclab/sampling_clock.h>

enum {
    PHASES = 1 << CLOCK_PHASE_BITS,
    BEHIND = CLOCK_TAPS - MCLAB_CLOCK_LOOKAHEAD - 1, /* the taps before an output's own sample */
    CHUNK = 1024,
    /* Enough for the timing to jump from its latest to its earliest. */
    HISTORY = 2 * MCLAB_CLOCK_MAX_TIMING + CLOCK_TAPS + CHUNK + 2,
    CAPACITY = 8 * HISTORY /* so that moving the history costs little */
};

struct mclab_sampling_clock {
    float taps[PHASES * 2 * CLOCK_TAPS];
    mclab_cf32 inputs[CAPACITY];
    size_t n_inputs;
    int64_t first;          /* the number of inputs[0] in the stream */
    sample_time next, step; /* `next` is of the first tap within `inputs`, plus half a phase */
    double timing;
    resample_fn *resample;
};

size_t mclab_resample_generic(const float *taps, sample_time *time, sample_time step,
                              const mclab_cf32 *in, size_t n, mclab_cf32 *out, size_t room)
{
    size_t made = 0;
    for (; made < room && time->whole + CLOCK_TAPS <= (int64_t)n; *time = time_sum(*time, step)) {
        double complex sum = 0;
        for (int64_t k = 0; k < CLOCK_TAPS; k++)
            sum += taps_at(taps, *time)[2 * k] * from_cf32(in[time->whole + k]);
        out[made++] = to_cf32(sum);
    }
    return made;
}

static sample_time time_of(double samples)
{
    const double whole = floor(samples), part = fmin(samples - whole, 1 - 0x1p-53);
    return (sample_time){(int64_t)whole, (uint64_t)(part * 0x1p64)};
}

static double samples_of(sample_time time)
{
    return (double)time.whole + (double)time.fraction * 0x1p-64;
}

/* A Kaiser window with a beta of 7.3 is the best for 48 taps and 0.45 cycles a sample. */
static void fill_taps(float *taps)
{
    for (size_t i = 0; i <= (size_t)PHASES * MCLAB_CLOCK_LOOKAHEAD; i++) {
        const double t = (double)i / PHASES;
        const float tap = (float)(sinc(t) * kaiser(t / MCLAB_CLOCK_LOOKAHEAD, 7.3));
        for (int side = -1; side <= 1; side += 2) {
            /* Tap k of phase p lies k - BEHIND - p / PHASES from the output. */
            const int64_t place = side * (int64_t)i + (int64_t)(BEHIND + 1) * PHASES - 1;
            if (place < 0)
                continue;
            float *pair = taps + 2 * ((PHASES - 1 - place % PHASES) * CLOCK_TAPS + place / PHASES);
            pair[0] = pair[1] = tap;
        }
    }
}

mclab_sampling_clock *mclab_sampling_clock_create(double ppm, double timing, mclab_error *error)
{
    mclab_sampling_clock *self = mclab_alloc_object(sizeof *self, error);
    if (!self)
        return NULL;
    self->n_inputs = HISTORY;
    self->first = -HISTORY;
    self->next = time_of(HISTORY - BEHIND + 0.5 / PHASES);
    self->resample = PICK_PATH(mclab_simd_current(), mclab_resample);
    if (!mclab_sampling_clock_set(self, ppm, timing, error)) {
        mclab_sampling_clock_destroy(self);
        return NULL;
    }
    fill_taps(self->taps);
    return self;
}

void mclab_sampling_clock_destroy(mclab_sampling_clock *self)
{
    mclab_free(self);
}

bool mclab_sampling_clock_set(mclab_sampling_clock *self, double ppm, double timing,
                              mclab_error *error)
{
    if (!mclab_check_range("the clock error in ppm", ppm, -MCLAB_CLOCK_MAX_PPM, MCLAB_CLOCK_MAX_PPM,
                           error) ||
        !mclab_check_range("timing", timing, -MCLAB_CLOCK_MAX_TIMING, MCLAB_CLOCK_MAX_TIMING,
                           error))
        return false;
    self->step = time_of(1 / (1 + ppm / 1e6));
    self->next = time_sum(self->next, time_of(timing - self->timing));
    self->timing = timing;
    return true;
}

double mclab_sampling_clock_time(const mclab_sampling_clock *self)
{
    return (double)(self->first + BEHIND) + (samples_of(self->next) - 0.5 / PHASES);
}

size_t mclab_sampling_clock_needs(const mclab_sampling_clock *self, size_t n)
{
    /* The margin covers the rounding of the product. */
    const double last = samples_of(self->next) + ((double)n - 1) * samples_of(self->step) + 1e-6;
    return n ? (size_t)fmax(floor(last) + CLOCK_TAPS - (double)self->n_inputs, 0) : 0;
}

static void take_inputs(mclab_sampling_clock *self, const mclab_cf32 *in, size_t n)
{
    if (self->n_inputs + n > CAPACITY) {
        const size_t dropped = self->n_inputs - HISTORY;
        memmove(self->inputs, self->inputs + dropped, HISTORY * sizeof *in);
        self->n_inputs = HISTORY;
        self->first += (int64_t)dropped;
        self->next.whole -= (int64_t)dropped;
    }
    memcpy(self->inputs + self->n_inputs, in, n * sizeof *in);
    self->n_inputs += n;
}

size_t mclab_sampling_clock_process(mclab_sampling_clock *self, const mclab_cf32 *in, size_t *n,
                                    mclab_cf32 *out, size_t room)
{
    size_t taken = 0, made = 0;
    for (;;) {
        made += self->resample(self->taps, &self->next, self->step, self->inputs, self->n_inputs,
                               out + made, room - made);
        const size_t run =
            mclab_min(mclab_min(CHUNK, *n - taken), mclab_sampling_clock_needs(self, room - made));
        if (run == 0)
            break;
        take_inputs(self, in + taken, run);
        taken += run;
    }
    *n = taken;
    return made;
}
