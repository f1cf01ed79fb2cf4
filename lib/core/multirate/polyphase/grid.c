#include "multirate/polyphase/grid.h"

#include "base/object.h"

static bool check_plan(const mclab_band_plan *plan, mclab_error *error)
{
    if (plan->oversample != 1 && plan->oversample != 2)
        return mclab_fail(error, "oversample must be 1 or 2 samples per spacing, not %zu",
                          plan->oversample);
    return mclab_check_range("channels", (double)plan->n_channels, 2, MCLAB_BAND_MAX_CHANNELS,
                             error) &&
           mclab_check_range("input", plan->kind, 0, MCLAB_INPUT_ANALYTIC, error) &&
           mclab_check_range("grid", plan->grid, 0, MCLAB_GRID_GNURADIO, error);
}

static long bin_of(const mclab_band_plan *plan, size_t channel)
{
    const long n = (long)plan->n_channels, k = (long)channel;
    if (plan->kind != MCLAB_INPUT_COMPLEX)
        return k;
    if (plan->grid == MCLAB_GRID_GNURADIO)
        return 2 * k < n ? k : k - n;
    return k - n / 2;
}

bool mclab_grid_init(band_grid *self, const mclab_band_plan *plan, mclab_error *error)
{
    if (!check_plan(plan, error))
        return false;
    const size_t n = plan->n_channels;
    self->frame = plan->kind == MCLAB_INPUT_COMPLEX ? n : 2 * n;
    self->oversample = plan->oversample;
    self->half_bin = plan->grid == MCLAB_GRID_EDGE && self->frame % 2 == 0;
    self->n_used = plan->n_selected ? plan->n_selected : n;
    bool taken[MCLAB_BAND_MAX_CHANNELS] = {false};
    for (size_t used = 0; used < self->n_used; used++) {
        const size_t channel = plan->n_selected ? plan->selected[used] : used;
        if (!mclab_check_range("a selected channel", (double)channel, 0, (double)n - 1, error))
            return false;
        if (taken[channel])
            return mclab_fail(error, "channel %zu is selected twice", channel);
        taken[channel] = true;
        self->bins[used] = bin_of(plan, channel);
    }
    return true;
}

static bool allocate(prototype *self, size_t reach, mclab_error *error)
{
    self->reach = (long)reach;
    return (self->taps = mclab_alloc(2 * reach + 1, sizeof *self->taps, error)) != NULL;
}

static bool copy_taps(prototype *self, const mclab_prototype *wanted, const band_grid *grid,
                      mclab_error *error)
{
    if (grid->frame % grid->oversample)
        return mclab_fail(error, "given taps need an even number of channels, or one sample per "
                                 "spacing: every second output would fall between two taps");
    const size_t n = wanted->n_taps;
    if (!mclab_check_range("the number of taps", (double)n, 1,
                           (double)(MCLAB_BAND_MAX_FRAMES * grid->frame), error) ||
        !mclab_check_finite("taps", wanted->taps, n, error) || !allocate(self, n / 2 * 2, error))
        return false;
    for (size_t i = 0; i < n; i++)
        self->taps[2 * (i + 1 - n % 2)] = wanted->taps[i];
    return true;
}

static bool design_taps(prototype *self, const mclab_prototype *wanted, const band_grid *grid,
                        mclab_error *error)
{
    const double rate = (double)grid->oversample, frame = (double)grid->frame,
                 width = wanted->passband != 0 ? wanted->passband
                         : rate == 2           ? 1
                                               : 0.8,
                 stop = wanted->stopband != 0 ? wanted->stopband : rate - width / 2;
    if (!mclab_check_range("passband", width, 0.01, 0.98 * rate, error) ||
        !mclab_check_range("stopband", stop, width / 2 + 0.01, rate - width / 2 + 1e-9, error) ||
        !mclab_check_range("attenuation_db", wanted->attenuation_db, 10, 120, error) ||
        !mclab_check_range("ripple_db", wanted->ripple_db, 0.001, 3, error))
        return false;
    const lowpass_spec spec = {width / 2, stop, wanted->attenuation_db, wanted->ripple_db, frame};
    lowpass filter;
    if (!mclab_lowpass_design(&filter, &spec, MCLAB_BAND_MAX_FRAMES / 2.0))
        return mclab_fail(error,
                          "%g dB between %g and %g spacings from the centre takes over %d taps a "
                          "channel; move passband and stopband apart",
                          spec.attenuation_db, spec.pass, stop, MCLAB_BAND_MAX_FRAMES);
    if (!allocate(self, (size_t)(2 * filter.reach * frame), error))
        return false;
    for (long i = 0; i <= self->reach; i++)
        self->taps[self->reach + i] = self->taps[self->reach - i] =
            (float)(mclab_lowpass_at(&filter, (double)i / (2 * frame)) / frame);
    return true;
}

bool mclab_prototype_init(prototype *self, const mclab_prototype *wanted, const band_grid *grid,
                          mclab_error *error)
{
    return (wanted->n_taps ? copy_taps : design_taps)(self, wanted, grid, error);
}

void mclab_prototype_release(prototype *self)
{
    mclab_free(self->taps);
}

size_t mclab_prototype_delay(const prototype *self, const band_grid *grid)
{
    /* In half samples, how far the frame's last sample lies after its last output. */
    const size_t slack = 2 * grid->frame / grid->oversample - 2, reach = (size_t)self->reach,
                 step =
                     grid->frame % grid->oversample ? grid->frame : grid->frame / grid->oversample;
    return reach > slack ? mclab_round_up((reach - slack + 1) / 2, step) : 0;
}
