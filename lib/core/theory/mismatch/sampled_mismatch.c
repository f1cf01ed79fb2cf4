/* Huynh's semi-analytic methods. A run draws one symbol's data and channel, and integrates over the
 * noise.
 *
 * For importance sampling each carrier in turn gets a new gain, from a density that favours deep
 * fades. The other carriers are moved by their regression on it, which draws them from their true
 * distribution given that gain. The weight is then the ratio of two densities of one variable, and
 * has no bias. */
#include "base/fft.h"
#include "base/numbers.h"
#include "channel/profile.h"
#include "theory/common/gray_thresholds.h"
#include "theory/mismatch/mismatch_rows.h"

#include <mclab/random.h>

/* Kept rows may take 80 MB for each worker. Without them, 16 rows cost about as much as drawing the
 * symbol that they share, or more. */
enum { MAX_KEPT_TERMS = 1 << 21, CARRIERS_IF_NOT_KEPT = 16 };

typedef struct {
    predictor_method method;
    const link_model *model;
    bool biased;
    mismatch_rows rows;
    carrier_row *kept; /* [start][carrier], or else one row to fill as needed */
    row_term *terms;
    bool all_kept;

    mclab_random random;
    size_t n_paths;
    size_t *delays;
    double *deviations;
    mclab_fft fft;
    uint16_t *labels;
    uint32_t *choices;
    mclab_cf32 *points, *normals;
    double complex *sent, *channel; /* by bin */
} sampled;

static const carrier_row *row_of(sampled *self, size_t start, size_t carrier)
{
    if (self->all_kept)
        return &self->kept[start * self->model->n_active + carrier];
    mclab_rows_fill(&self->rows, start, self->model->bins[carrier], self->kept);
    return self->kept;
}

/* Huynh eq. 11, with the carrier's own gain moved by `change`. */
static double carrier_ber(const sampled *self, const carrier_row *row, unsigned label,
                          double complex change, double sigma)
{
    const link_model *model = self->model;
    const size_t bin = row->terms[0].bin;
    const double complex own = self->channel[bin] + change,
                         slope = change != 0 ? change / model->scattered : 0;
    if (squared_magnitude(own) < 1e-20)
        return 0.5;
    double complex received = row->offset;
    for (const row_term *term = row->terms; term < row->terms + row->n_terms; term++) {
        const size_t distance = term->bin >= bin ? term->bin - bin : term->bin + model->size - bin;
        const double complex x = (self->channel[term->bin] + model->correlation[distance] * slope) *
                                 self->sent[term->bin];
        received += term->direct * x + term->image * conj(x);
    }
    const double complex inverse =
                             conj(own) / (squared_magnitude(own) * half_spacing_of(&model->qam)),
                         z = received * inverse;
    const unsigned bits_i = model->qam.bits_i, bits_q = model->qam.bits_q;
    return (mclab_rail_errors(bits_i, level_of_label(label >> bits_q, bits_i), creal(z),
                              sigma * sqrt(rail_noise_variance(row, inverse, 0))) +
            mclab_rail_errors(bits_q, level_of_label(label, bits_q), cimag(z),
                              sigma * sqrt(rail_noise_variance(row, inverse, 1)))) /
           (bits_i + bits_q);
}

static double gaussian_density(double complex z, double power)
{
    return exp(-squared_magnitude(z) / power) / power;
}

/* Draws from a mixture: mostly fades as deep as those that cause errors, some shallower ones, and
 * a fifth from the true density, which bounds the weight by 5. The shares set the variance only. */
static double biased_ber(const sampled *self, const carrier_row *row, size_t carrier, double sigma)
{
    const link_model *model = self->model;
    const size_t bin = row->terms[0].bin;
    const double leak =
        row->noise_power - squared_magnitude(row->terms[0].direct) + squared_magnitude(row->offset);
    const double deep =
        fmin(1, (2 * sigma * sigma + fabs(leak)) / pow(half_spacing_of(&model->qam), 2));
    const double shares[] = {0.6, 0.2, 0.2}, powers[] = {deep, sqrt(deep), model->scattered};
    const double complex means[] = {0, 0, model->mean[bin]};
    const double choice = self->choices[carrier] * 0x1p-32;
    const size_t drawn = choice < shares[0] ? 0 : choice < shares[0] + shares[1] ? 1 : 2;
    const double complex gain =
        means[drawn] + sqrt(powers[drawn]) * from_cf32(self->normals[self->n_paths + carrier]);
    double density = 0;
    for (size_t i = 0; i < 3; i++)
        density += shares[i] * gaussian_density(gain - means[i], powers[i]);
    return gaussian_density(gain - means[2], powers[2]) / density *
           carrier_ber(self, row, self->labels[carrier], gain - self->channel[bin], sigma);
}

static void set_data(sampled *self, const uint16_t *labels)
{
    mclab_qam_map(&self->model->qam, labels, self->model->n_active, self->points);
    for (size_t i = 0; i < self->model->n_active; i++)
        self->sent[self->model->bins[i]] = from_cf32(self->points[i]);
}

static void draw(sampled *self, uint64_t number)
{
    const link_model *model = self->model;
    self->random.stream = number;
    self->random.purpose = MCLAB_RANDOM_DATA;
    mclab_random_words(&self->random, 0, (model->n_active + 1) / 2, (uint32_t *)self->labels);
    mclab_random_words(&self->random, MCLAB_OFDM_MAX_SIZE, model->n_active + 1, self->choices);
    set_data(self, self->labels);
    if (model->scattered > 0) {
        self->random.purpose = MCLAB_RANDOM_FADING;
        mclab_random_gaussian(&self->random, 0, (float)M_SQRT1_2,
                              self->n_paths + (self->biased ? model->n_active : 0), self->normals);
        memset(self->fft.in, 0, model->size * sizeof *self->fft.in);
        for (size_t p = 0; p < self->n_paths; p++) {
            mclab_cf32 *tap = &self->fft.in[self->delays[p]];
            *tap = to_cf32(from_cf32(*tap) + self->deviations[p] * from_cf32(self->normals[p]));
        }
        mclab_fft_run(&self->fft);
    }
    for (size_t bin = 0; bin < model->size; bin++)
        self->channel[bin] = model->mean[bin] + from_cf32(self->fft.out[bin]);
}

/* Rows too many to keep are slow to make, so a run then takes a few carriers, evenly spaced from a
 * random one. */
static double run(predictor_method *method, double sigma, uint64_t number)
{
    sampled *self = (sampled *)method;
    const size_t n = self->model->n_active,
                 taken = self->all_kept ? n : mclab_min(n, CARRIERS_IF_NOT_KEPT);
    draw(self, number);
    double sum = 0;
    for (size_t i = 0, carrier = self->choices[n] % n; i < taken;
         i++, carrier = (carrier + n / taken) % n) {
        const carrier_row *row = row_of(self, number % self->rows.n_starts, carrier);
        sum += self->biased ? biased_ber(self, row, carrier, sigma)
                            : carrier_ber(self, row, self->labels[carrier], 0, sigma);
    }
    return sum / (double)taken;
}

static double conditional(predictor_method *method, double sigma, const uint16_t *labels,
                          const mclab_cf32 *channel)
{
    sampled *self = (sampled *)method;
    const size_t n = self->model->n_active;
    set_data(self, labels);
    for (size_t i = 0; i < n; i++)
        self->channel[self->model->bins[i]] = from_cf32(channel[i]);
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += carrier_ber(self, row_of(self, 0, i), labels[i], 0, sigma);
    return sum / (double)n;
}

static void release(predictor_method *method)
{
    sampled *self = (sampled *)method;
    mclab_rows_release(&self->rows);
    mclab_fft_release(&self->fft);
    void *owned[] = {self->kept,    self->terms,  self->delays,  self->deviations, self->labels,
                     self->choices, self->points, self->normals, self->sent};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++)
        mclab_free(owned[i]);
}

static bool keep_rows(sampled *self, mclab_error *error)
{
    const size_t n = self->model->n_active, group = self->rows.group, all = self->rows.n_starts * n;
    self->all_kept = all * group <= MAX_KEPT_TERMS;
    const size_t count = self->all_kept ? all : 1;
    self->kept = mclab_alloc(count, sizeof *self->kept, error);
    self->terms = mclab_alloc(count * group, sizeof *self->terms, error);
    for (size_t i = 0; self->kept && self->terms && i < count; i++) {
        self->kept[i].terms = self->terms + i * group;
        mclab_rows_fill(&self->rows, i / n, self->model->bins[i % n], &self->kept[i]);
    }
    return self->kept && self->terms;
}

static bool allocate(sampled *self, mclab_error *error)
{
    const size_t n = self->model->n_active, size = self->model->size;
    self->delays = mclab_alloc(self->n_paths, sizeof *self->delays, error);
    self->deviations = mclab_alloc(self->n_paths, sizeof *self->deviations, error);
    self->labels = mclab_alloc(n, sizeof *self->labels, error);
    self->choices = mclab_alloc(n + 1, sizeof *self->choices, error);
    self->points = mclab_alloc(n, sizeof *self->points, error);
    self->normals = mclab_alloc(self->n_paths + n, sizeof *self->normals, error);
    self->sent = mclab_alloc(2 * size, sizeof *self->sent, error);
    self->channel = self->sent ? self->sent + size : NULL;
    return self->delays && self->deviations && self->labels && self->choices && self->points &&
           self->normals && self->sent && mclab_fft_init(&self->fft, size, FFTW_FORWARD, error);
}

bool mclab_make_sampled_mismatch(const link_model *model, const mclab_link_config *config,
                                 mclab_prediction kind, predictor_method **method,
                                 mclab_error *error)
{
    if (kind == MCLAB_PREDICT_SA_IS && model->scattered == 0)
        return mclab_fail(error, "assumes a fading channel");
    sampled *self =
        new_method(sizeof *self,
                   (predictor_method){.release = release, .run = run, .conditional = conditional},
                   method, error);
    if (!self)
        return false;
    self->model = model;
    self->biased = kind == MCLAB_PREDICT_SA_IS;
    self->random = mclab_random_stream(config->seed, MCLAB_RANDOM_DATA, 0);
    self->n_paths = config->profile.n_paths;
    if (!allocate(self, error) || !mclab_rows_init(&self->rows, model, error) ||
        !keep_rows(self, error))
        return false;
    const double total = mclab_profile_power(&config->profile);
    for (size_t p = 0; p < self->n_paths; p++) {
        self->delays[p] = nearest_tap(&config->profile.paths[p]) % model->size;
        self->deviations[p] = sqrt(config->profile.paths[p].power / total);
    }
    return true;
}
