/* The chain is linear, so one output is a weighted sum of the input samples. Impulses through the
 * real demultiplexer give the weights, and each symbol's pulse against them gives its term. */
#include "base/numbers.h"
#include "base/object.h"
#include "mcdd/chain.h"
#include "theory/mcdd/interference.h"
#include "theory/mcdd/variants.h"

/* Points of the averages over an interferer's phase, over its timing, and over where the wanted
 * symbol falls among the samples. All three are smooth and periodic, so equal steps converge fast:
 * 12 phases on a quarter turn are exact for the moments up to order 47, which is all that are used,
 * and a pulse's power holds only the first harmonic of its timing. */
enum { PHASES = 12, TIMINGS = 8, INSTANTS = 8 };

/* A term this far below the signal is lost in the rounding of the kernels' floats. */
static const double negligible = 1e-7;

struct mclab_mcdd_analysis {
    size_t n_rails, n_carriers, wanted, n_symbols;
    interference rails[INSTANTS];
    mclab_cf32 *coefficients; /* of the first rail, by carrier */
    double gain;
};

/* What is needed only while an analysis is made. Sample 0 is at the middle of the weights. */
typedef struct chain {
    const mclab_mcdd_config *config;
    struct chain *base;  /* whose weights are subtracted, or NULL */
    size_t reach, nodes; /* as in mclab_mcdd_analysis_truncated() */
    const chain_pulses *pulses;
    size_t decimation, n_response, n_weights, n_timings;
    double complex *response, *weights, *turned, *gains;
} chain;

/* The channel's low-pass equivalent. Each impulse comes one sample later in its group than the
 * last. */
static bool measure_response(chain *self, mclab_demultiplexer *demultiplexer, mclab_error *error)
{
    const size_t decimation = self->decimation, steps = self->n_response / decimation + 2;
    const bool real = self->config->uplink.kind == MCLAB_INPUT_REAL;
    const double center = mclab_uplink_center(&self->config->uplink, self->config->selected[0]);
    float *in = mclab_alloc(steps * decimation, sizeof(mclab_cf32), error);
    mclab_cf32 *out = mclab_alloc(steps, sizeof *out, error);
    const bool good = in && out;
    for (size_t late = 0; good && late < decimation; late++) {
        in[real ? late : 2 * late] = 1;
        mclab_demultiplexer_process(demultiplexer, in, steps * decimation, &out);
        in[real ? late : 2 * late] = 0;
        const double complex back = phasor(center * (double)(late * steps * decimation + late));
        for (size_t m = late > 0; m < steps && m * decimation - late < self->n_response; m++)
            self->response[m * decimation - late] = from_cf32(out[m]) * back;
    }
    mclab_free(in);
    mclab_free(out);
    return good;
}

bool mclab_pulses_init(chain_pulses *self, const mclab_mcdd_config *config, mclab_error *error)
{
    return mclab_chain_check_study(config, error) &&
           mclab_shaper_init(&self->sent, &config->uplink, error) &&
           mclab_chain_pulse(&self->matched, config, error);
}

void mclab_pulses_release(chain_pulses *self)
{
    mclab_shaper_release(&self->sent);
    mclab_pulse_release(&self->matched);
}

static bool open_chain(chain *self, mclab_error *error)
{
    mclab_demultiplexer *demultiplexer = mclab_chain_demultiplexer(self->config, error);
    bool good = demultiplexer != NULL;
    if (good) {
        const mclab_demultiplexer_shape *shape = mclab_demultiplexer_describe(demultiplexer);
        self->decimation = shape->decimation;
        self->n_response = 2 * shape->delay + 1;
        self->n_weights =
            self->n_response + 2 * (self->pulses->matched.n_taps / 2 + 1) * self->decimation;
        self->response = mclab_alloc(self->n_response, sizeof *self->response, error);
        self->weights = mclab_alloc(self->n_weights, sizeof *self->weights, error);
        self->turned = mclab_alloc(self->n_weights, sizeof *self->turned, error);
        good = self->response && self->weights && self->turned &&
               measure_response(self, demultiplexer, error);
    }
    mclab_demultiplexer_destroy(demultiplexer);
    return good;
}

static void close_chain(chain *self)
{
    mclab_free(self->response);
    mclab_free(self->weights);
    mclab_free(self->turned);
    mclab_free(self->gains);
}

/* For the real rail of a symbol that peaks `late` channel samples after sample 0, on a carrier with
 * this phase in cycles. Returns the weights' energy. */
static double find_weights(const chain *self, double late, double phase)
{
    memset(self->weights, 0, self->n_weights * sizeof *self->weights);
    int64_t first;
    const float *taps = mclab_pulse_at(&self->pulses->matched, late, &first);
    for (size_t j = 0; j < self->pulses->matched.n_taps; j++) {
        const int64_t newest = (int64_t)(self->n_weights / 2 + self->n_response / 2) +
                               (first + (int64_t)j) * (int64_t)self->decimation;
        for (size_t i = 0; i < self->n_response; i++)
            self->weights[newest - (int64_t)i] += taps[2 * j] * self->response[i];
    }
    const double center = mclab_uplink_center(&self->config->uplink, self->config->selected[0]),
                 middle = (double)(self->n_weights - 1) / 2;
    double energy = 0;
    for (size_t n = 0; n < self->n_weights; n++) {
        self->weights[n] *= phasor(-center * ((double)n - middle) - phase);
        if (self->config->uplink.kind == MCLAB_INPUT_REAL)
            self->weights[n] = creal(self->weights[n]);
        energy += squared_magnitude(self->weights[n]);
    }
    return energy;
}

/* The gains from the symbols of carrier q, for each timing. The middle symbol peaks at `peak`. */
static void find_gains(const chain *self, size_t q, double phase, double peak, size_t n_timings,
                       size_t n_symbols)
{
    const mclab_uplink *uplink = &self->config->uplink;
    const double center = mclab_uplink_center(uplink, q),
                 middle = (double)(self->n_weights - 1) / 2,
                 amplitude = mclab_shaper_amplitude(
                     &self->pulses->sent,
                     carrier_of(uplink, q).power_db -
                         carrier_of(uplink, self->config->selected[0]).power_db);
    const double complex step = phasor(center);
    double complex carrier = amplitude * phasor(phase - center * middle);
    for (size_t n = 0; n < self->n_weights; n++, carrier *= step)
        self->turned[n] = self->weights[n] * carrier;
    for (size_t i = 0; i < n_timings * n_symbols; i++) {
        const size_t timing = i / n_symbols;
        const double away = (double)(i % n_symbols) - (double)(n_symbols - 1) / 2 +
                            (double)timing / (double)n_timings;
        int64_t first;
        const float *pulse =
            mclab_pulse_at(&self->pulses->sent.pulse,
                           middle + peak + away * self->pulses->sent.samples_per_symbol, &first);
        self->gains[i] = 0;
        for (int64_t n = first > 0 ? first : 0;
             n < first + (int64_t)self->pulses->sent.pulse.n_taps && n < (int64_t)self->n_weights;
             n++)
            self->gains[i] += self->turned[n] * pulse[2 * (n - first)];
    }
}

/* Whether the gain of symbol i counts. */
static bool is_kept(const chain *parts, const interference *rail, const double complex *row,
                    size_t i, size_t n_symbols)
{
    const size_t middle = n_symbols / 2, away = i > middle ? i - middle : middle - i;
    return away <= parts->reach &&
           squared_magnitude(row[i]) > negligible * negligible * rail->signal * rail->signal;
}

/* Lists the terms of each timing and phase. A quarter turn only exchanges a symbol's two rails. */
static bool list_terms(interference *rail, size_t q, const chain *parts, size_t n_symbols,
                       size_t n_timings, size_t n_phases, mclab_error *error)
{
    const double complex *gains = parts->gains;
    interferer *one = rail->interferers + q;
    double most_dropped = 0;
    for (size_t timing = 0; timing < n_timings; timing++) {
        size_t length = 0;
        double dropped = 0;
        for (size_t i = 0; i < n_symbols; i++) {
            const double complex *row = gains + timing * n_symbols;
            if (is_kept(parts, rail, row, i, n_symbols))
                length += 2;
            else
                dropped += squared_magnitude(row[i]);
        }
        one->length = mclab_max(one->length, length);
        most_dropped = fmax(most_dropped, dropped);
    }
    rail->dropped += most_dropped;
    one->n_cases = n_timings * n_phases;
    if (!(one->terms = mclab_alloc(one->n_cases * one->length + 1, sizeof *one->terms, error)))
        return false;
    for (size_t c = 0; c < one->n_cases; c++) {
        const double complex turn = phasor((double)(c % n_phases) / (double)(4 * n_phases)),
                             *row = gains + c / n_phases * n_symbols;
        double *to = one->terms + c * one->length;
        for (size_t i = 0; i < n_symbols; i++)
            if (is_kept(parts, rail, row, i, n_symbols)) {
                *to++ = creal(row[i] * turn);
                *to++ = cimag(row[i] * turn);
            }
    }
    return true;
}

/* Finds the weights, and returns the factor that makes the noise's deviation 1 at 0 dB. */
static double scaled_weights(const chain *parts, double late, double phase)
{
    /* At 0 dB a sample has this variance on a rail, and a symbol has sqrt(1/2) there. */
    const double variance =
        find_weights(parts, late, phase) * parts->pulses->sent.samples_per_symbol / 4;
    return sqrt(0.5 / variance);
}

static bool build_rail(mclab_mcdd_analysis *self, const chain *parts, size_t index, double late,
                       double phase, mclab_error *error)
{
    interference *rail = self->rails + index;
    rail->n_interferers = self->n_carriers;
    if (!(rail->interferers = mclab_alloc(self->n_carriers, sizeof *rail->interferers, error)))
        return false;
    const double unit = scaled_weights(parts, late, phase);
    if (parts->base) {
        const double share = scaled_weights(parts->base, late, phase) / unit;
        for (size_t n = 0; n < parts->n_weights; n++)
            parts->weights[n] -= share * parts->base->weights[n];
    }
    for (size_t turn = 0; turn < self->n_carriers; turn++) { /* the wanted carrier first */
        const size_t q = (self->wanted + turn) % self->n_carriers,
                     n_timings = turn ? parts->n_timings : 1;
        find_gains(parts, q, phase, late * (double)parts->decimation, n_timings, self->n_symbols);
        for (size_t i = 0; index == 0 && i < self->n_symbols; i++)
            self->coefficients[q * self->n_symbols + i] = to_cf32(parts->gains[i]);
        for (size_t i = 0; i < n_timings * self->n_symbols; i++)
            parts->gains[i] *= unit;
        if (!turn) {
            rail->signal = creal(parts->gains[self->n_symbols / 2]);
            parts->gains[self->n_symbols / 2] -= rail->signal;
            self->gain += rail->signal / unit / (double)self->n_rails;
        }
        if (!list_terms(rail, q, parts, self->n_symbols, n_timings, turn ? PHASES : 1, error))
            return false;
    }
    return mclab_interference_prepare(rail, parts->nodes, error);
}

static bool build(mclab_mcdd_analysis *self, chain *parts, mclab_error *error)
{
    const mclab_uplink *uplink = &parts->config->uplink;
    if (!open_chain(parts, error) || (parts->base && !open_chain(parts->base, error)))
        return false;
    const bool between = 2 * uplink->spacing != rint(2 * uplink->spacing);
    /* A real carrier's mirror image turns against it, so its own phase matters too. */
    self->n_rails = between || uplink->kind == MCLAB_INPUT_REAL ? INSTANTS : 1;
    self->n_carriers = uplink->n_carriers;
    self->wanted = parts->config->selected[0];
    self->n_symbols =
        2 * ((size_t)((double)parts->n_weights / 2 / parts->pulses->sent.samples_per_symbol) +
             MCLAB_PULSE_REACH + 2) +
        1;
    self->coefficients =
        mclab_alloc(self->n_carriers * self->n_symbols, sizeof *self->coefficients, error);
    parts->gains = mclab_alloc(parts->n_timings * self->n_symbols, sizeof *parts->gains, error);
    bool good = self->coefficients && parts->gains;
    for (size_t i = 0; good && i < self->n_rails; i++)
        good = build_rail(self, parts, i, between ? (double)(3 * i % INSTANTS) / INSTANTS : 0,
                          (double)i / (2 * INSTANTS), error);
    return good;
}

static mclab_mcdd_analysis *analyze(chain parts, bool random_timing, mclab_error *error)
{
    mclab_mcdd_analysis *self = mclab_alloc_object(sizeof *self, error);
    parts.n_timings = random_timing ? TIMINGS : 1;
    const bool good = self && build(self, &parts, error);
    close_chain(&parts);
    if (parts.base)
        close_chain(parts.base);
    if (good)
        return self;
    mclab_mcdd_analysis_destroy(self);
    return NULL;
}

mclab_mcdd_analysis *mclab_mcdd_analysis_truncated(const mclab_mcdd_config *config,
                                                   bool random_timing, size_t reach, size_t nodes,
                                                   mclab_error *error)
{
    chain_pulses pulses = {0};
    const chain parts = {.config = config, .pulses = &pulses, .reach = reach, .nodes = nodes};
    mclab_mcdd_analysis *self = NULL;
    if (mclab_check_range("nodes", (double)nodes, 1, GAUSS_ORDER, error) &&
        mclab_pulses_init(&pulses, config, error))
        self = analyze(parts, random_timing, error);
    mclab_pulses_release(&pulses);
    return self;
}

mclab_mcdd_analysis *mclab_mcdd_analysis_create(const mclab_mcdd_config *config, bool random_timing,
                                                mclab_error *error)
{
    return mclab_mcdd_analysis_truncated(config, random_timing, SIZE_MAX, GAUSS_ORDER, error);
}

mclab_mcdd_analysis *mclab_mcdd_variant(const chain_pulses *pulses, const mclab_mcdd_config *config,
                                        const mclab_mcdd_config *base, bool random_timing,
                                        mclab_error *error)
{
    chain subtracted = {.config = base, .pulses = pulses};
    const chain parts = {.config = config,
                         .base = base ? &subtracted : NULL,
                         .pulses = pulses,
                         .reach = SIZE_MAX,
                         .nodes = GAUSS_ORDER};
    return analyze(parts, random_timing, error);
}

void mclab_mcdd_analysis_destroy(mclab_mcdd_analysis *self)
{
    if (!self)
        return;
    for (size_t i = 0; i < self->n_rails; i++)
        mclab_interference_release(self->rails + i);
    mclab_free(self->coefficients);
    mclab_free(self);
}

const interference *mclab_mcdd_rails(const mclab_mcdd_analysis *self, size_t *count)
{
    *count = self->n_rails;
    return self->rails;
}

void mclab_mcdd_analysis_levels(const mclab_mcdd_analysis *self, mclab_mcdd_levels *levels)
{
    *levels = (mclab_mcdd_levels){.signal = self->gain, .eye = 1};
    for (size_t i = 0; i < self->n_rails; i++) {
        const interference *rail = self->rails + i;
        const double share = 1 / (rail->signal * rail->signal * (double)self->n_rails),
                     isi = mclab_interferer_variance(rail->interferers + self->wanted);
        levels->isi += isi * share;
        levels->aci += (rail->scale * rail->scale - isi) * share;
        levels->noise += 2 * share;
        levels->eye = fmin(levels->eye, 1 - rail->peak / rail->signal);
    }
}

size_t mclab_mcdd_analysis_coefficients(const mclab_mcdd_analysis *self, size_t carrier,
                                        mclab_cf32 *out, size_t room)
{
    if (carrier >= self->n_carriers)
        return 0;
    for (size_t i = 0; i < mclab_min(room, self->n_symbols); i++)
        out[i] = self->coefficients[carrier * self->n_symbols + i];
    return self->n_symbols;
}

static void average(const mclab_mcdd_analysis *self,
                    void (*method)(const interference *, double, mclab_mcdd_result *),
                    double ebn0_db, mclab_mcdd_result *result)
{
    *result = (mclab_mcdd_result){0};
    for (size_t i = 0; i < self->n_rails; i++) {
        mclab_mcdd_result one;
        method(self->rails + i, pow(10, -fmax(-100, fmin(300, ebn0_db)) / 20), &one);
        result->ber += one.ber / (double)self->n_rails;
        result->series_error += one.series_error / (double)self->n_rails;
        result->symbols_error += one.symbols_error / (double)self->n_rails;
        result->period_error += one.period_error / (double)self->n_rails;
        result->terms = mclab_max(result->terms, one.terms);
        result->at_limit |= one.at_limit;
    }
}

void mclab_mcdd_gqr(const mclab_mcdd_analysis *self, double ebn0_db, mclab_mcdd_result *result)
{
    average(self, mclab_interference_gqr, ebn0_db, result);
}

void mclab_mcdd_fse(const mclab_mcdd_analysis *self, double ebn0_db, mclab_mcdd_result *result)
{
    average(self, mclab_interference_fse, ebn0_db, result);
}
