/* The mean is not known until the end, so peaks are counted by their absolute power. */
#include "receiver/samples.h"

#include <mclab/meters.h>

/* A bin is a float's exponent and the top 8 bits of its mantissa: at most 0.017 dB wide. */
enum { DROPPED_BITS = 15, OCTAVES = 160, N_BINS = OCTAVES << (23 - DROPPED_BITS) };
#define LOWEST_POWER 0x1p-80F
#define HIGHEST_POWER 0x1.FFFFFEp79F

struct mclab_papr_meter {
    size_t window, filled;
    double window_energy, window_peak;
    double energy, peak;
    uint64_t windows;
    uint64_t counts[N_BINS];
};

static uint32_t bits_of(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* The bin of a power, followed by DROPPED_BITS bits of its place within the bin. */
static uint32_t place_of(double power)
{
    const double limited = power < LOWEST_POWER    ? LOWEST_POWER
                           : power > HIGHEST_POWER ? HIGHEST_POWER
                                                   : power;
    return bits_of((float)limited) - bits_of(LOWEST_POWER);
}

mclab_papr_meter *mclab_papr_meter_create(size_t window, mclab_error *error)
{
    if (!mclab_check_range("window", (double)window, 1, 1 << 24, error))
        return NULL;
    mclab_papr_meter *self = mclab_alloc_object(sizeof *self, error);
    if (self)
        self->window = window;
    return self;
}

void mclab_papr_meter_destroy(mclab_papr_meter *self)
{
    mclab_free(self);
}

void mclab_papr_meter_reset(mclab_papr_meter *self)
{
    memset(self->counts, 0, sizeof self->counts);
    self->energy = self->peak = 0;
    self->windows = 0;
}

static void end_window(mclab_papr_meter *self)
{
    if (self->window_energy > 0 && isfinite(self->window_energy)) {
        self->counts[place_of(self->window_peak) >> DROPPED_BITS]++;
        self->windows++;
        self->energy += self->window_energy;
        self->peak = self->window_peak > self->peak ? self->window_peak : self->peak;
    }
    self->window_energy = self->window_peak = 0;
    self->filled = 0;
}

void mclab_papr_meter_process(mclab_papr_meter *self, const mclab_cf32 *in, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        const double power = (double)in[i].re * in[i].re + (double)in[i].im * in[i].im;
        self->window_energy += power;
        self->window_peak = power > self->window_peak ? power : self->window_peak;
        if (++self->filled == self->window)
            end_window(self);
    }
}

static double mean_power(const mclab_papr_meter *self)
{
    return self->energy / ((double)self->windows * (double)self->window);
}

void mclab_papr_meter_read(const mclab_papr_meter *self, mclab_papr_reading *reading)
{
    const double power = mean_power(self);
    *reading = (mclab_papr_reading){ratio_db(self->peak / power), power, self->windows};
}

double mclab_papr_meter_share_above(const mclab_papr_meter *self, double level_db)
{
    const double level = mean_power(self) * pow(10, level_db / 10);
    if (isnan(level))
        return NAN;
    if (level >= self->peak)
        return 0;
    const uint32_t place = place_of(level), bin = place >> DROPPED_BITS;
    uint64_t above = 0;
    for (size_t i = bin + 1; i <= place_of(self->peak) >> DROPPED_BITS; i++)
        above += self->counts[i];
    const double part = bin + 1 - ldexp(place, -DROPPED_BITS);
    return ((double)above + part * (double)self->counts[bin]) / (double)self->windows;
}
