/* The stream is cut into windows, which are sorted into a histogram by their level. Gaps show there
 * as a second peak, below that of the bursts. */
#include "base/object.h"

#include <math.h>
#include <mclab/power_meter.h>
#include <string.h>

enum {
    /* The power of 32 samples of noise scatters by 0.8 dB, so peaks 10 dB apart stand clear. */
    WINDOW = 32,
    /* A bin is half an octave, 1.5 dB: a float's exponent and the first bit of its fraction. */
    BINS = 512,
    NEAREST_GAP = 4,   /* bins below the bursts; a peak within 6 dB is part of the signal */
    DEEPEST_FADE = 20, /* bins; Rayleigh fading is 30 dB down for only a thousandth of the time */
    /* Windows between readings, once they have settled. A reading costs as much as 50 windows. */
    LONGEST_INTERVAL = 512,
    /* In windows: 2^18 samples of noise give its power within 0.01 dB. */
    MEMORY = 8192,
};

typedef struct {
    float energy, samples; /* of those that are not zero */
} window;

struct mclab_power_meter {
    mclab_cf32 partial[WINDOW];
    size_t n_partial;
    window recent[3];
    size_t since_reading, interval;
    double energy[BINS], samples[BINS];
    double power, support;
};

mclab_power_meter *mclab_power_meter_create(mclab_error *error)
{
    return mclab_alloc_object(sizeof(mclab_power_meter), error);
}

void mclab_power_meter_destroy(mclab_power_meter *self)
{
    mclab_free(self);
}

void mclab_power_meter_reset(mclab_power_meter *self)
{
    memset(self, 0, sizeof *self);
}

/* Four sums side by side, which the compiler keeps in one vector. */
static window measure(const mclab_cf32 *in)
{
    float energy[4] = {0}, samples[4] = {0};
    for (size_t i = 0; i < WINDOW; i += 4) {
        for (size_t k = 0; k < 4; k++) {
            const float power = in[i + k].re * in[i + k].re + in[i + k].im * in[i + k].im;
            energy[k] += power;
            samples[k] += power != 0 ? 1.0F : 0.0F;
        }
    }
    return (window){energy[0] + energy[1] + energy[2] + energy[3],
                    samples[0] + samples[1] + samples[2] + samples[3]};
}

static size_t bin_of(float power)
{
    uint32_t bits;
    memcpy(&bits, &power, sizeof bits);
    return bits >> 22;
}

/* The bin that has half of the energy above it. */
static size_t bin_of_bursts(const mclab_power_meter *self)
{
    double total = 0;
    for (size_t bin = 0; bin < BINS; bin++)
        total += self->energy[bin];
    size_t bin = BINS - 1;
    double above = self->energy[bin];
    while (bin > 0 && above < total / 2)
        above += self->energy[--bin];
    return bin;
}

/* The lowest bin that is signal: the valley above the gaps' peak, if there is one. A peak must be
 * four times the valley and two windows more, which chance seldom makes of a falling tail. */
static size_t lowest_bin(const mclab_power_meter *self)
{
    const size_t bursts = bin_of_bursts(self);
    const size_t deepest = bursts - mclab_min(bursts, DEEPEST_FADE);
    size_t valley = bursts;
    for (size_t bin = bursts; bin-- > deepest;) {
        if (self->samples[bin] < self->samples[valley])
            valley = bin;
        else if (bin + NEAREST_GAP <= bursts &&
                 self->samples[bin] > 4 * self->samples[valley] + 2 * WINDOW)
            return valley;
    }
    return deepest;
}

static void renew_reading(mclab_power_meter *self)
{
    double energy = 0;
    self->support = 0;
    for (size_t bin = lowest_bin(self); bin < BINS; bin++) {
        energy += self->energy[bin];
        self->support += self->samples[bin];
    }
    self->power = energy / self->support;
    const double kept = 1 - (double)self->since_reading / MEMORY;
    for (size_t bin = 0; bin < BINS; bin++) {
        /* What is left of a millionth of a sample goes, so no outlier is remembered for ever. */
        const double factor = self->samples[bin] > 1e-6 ? kept : 0;
        self->energy[bin] *= factor;
        self->samples[bin] *= factor;
    }
    self->interval = mclab_min(2 * self->since_reading, LONGEST_INTERVAL);
    self->since_reading = 0;
}

/* Files the window before this one, under the level of the weakest of it and its neighbours. A
 * window that holds the edge of a burst then goes with the gap. True if the reading was renewed. */
static bool add_window(mclab_power_meter *self, window newest)
{
    if (newest.samples == 0 || !isfinite(newest.energy))
        return false;
    window *recent = self->recent;
    recent[0] = recent[1];
    recent[1] = recent[2];
    recent[2] = newest;
    if (recent[0].samples == 0)
        return false;
    float level = INFINITY;
    for (size_t i = 0; i < 3; i++) {
        const float power = recent[i].energy / recent[i].samples;
        level = power < level ? power : level;
    }
    self->energy[bin_of(level)] += recent[1].energy;
    self->samples[bin_of(level)] += recent[1].samples;
    /* A level 9 dB above the reading is a first burst after noise, and cannot wait. */
    if (++self->since_reading < self->interval && level < 8 * self->power)
        return false;
    renew_reading(self);
    return true;
}

size_t mclab_power_meter_process(mclab_power_meter *self, const mclab_cf32 *in, size_t n)
{
    size_t done = 0;
    while (done < n) {
        const size_t run = mclab_min(WINDOW - self->n_partial, n - done);
        const mclab_cf32 *whole = run == WINDOW ? in + done : self->partial;
        if (run < WINDOW)
            memcpy(self->partial + self->n_partial, in + done, run * sizeof *in);
        done += run;
        self->n_partial = (self->n_partial + run) % WINDOW;
        if (self->n_partial == 0 && add_window(self, measure(whole)))
            break;
    }
    return done;
}

double mclab_power_meter_power(const mclab_power_meter *self)
{
    return self->power;
}

double mclab_power_meter_samples(const mclab_power_meter *self)
{
    return self->support;
}
