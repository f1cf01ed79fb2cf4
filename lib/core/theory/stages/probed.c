/* The exact method for any link that is linear in the rails of its symbols, and the same in every
 * frame: a frequency offset, IQ imbalance, a clock or timing error, a short prefix.
 *
 * Each rail of each symbol is sent through the real stages on its own. That gives the weight with
 * which it reaches every decision, in single precision, so the BER is good to about five digits. */
#include "base/numbers.h"
#include "theory/common/gray_thresholds.h"
#include "theory/common/link_model.h"
#include "theory/common/rail_problem.h"
#include "theory/stages/quiet_link.h"

#include <stdlib.h>

/* A decision keeps this many interfering rails, which is all of them up to 64 carriers. The weaker
 * ones become a crowd of equal signs with their variance and fourth cumulant. What that misses is
 * of sixth order in weights that are small. */
enum { KEPT = 128, MAX_RAIL_BITS = MCLAB_QAM_MAX_BITS };

/* An interferer that reaches less far, in half spacings, always joins the crowd. Its whole term of
 * sixth order moves a BER of 1e-20 by under 1e-6 of itself. */
static const float least_reach = 2e-3F;

/* Equal decisions are neighbours, as in summed_mismatch.c. */
enum { RECENT = 8 };

/* Weights that differ by less than this differ by the stages' rounding. */
static const double rounding = 4e-7;

typedef struct {
    float reach; /* its weight times its outermost level */
    unsigned bits;
} interferer;

typedef struct {
    rail_signal signal;
    double noise;            /* a variance, for unit sigma */
    double squares, fourths; /* sums over the signs of the interferers that are not kept */
    interferer *kept;        /* a heap with the weakest on top; in the end, by falling reach */
    size_t n_kept;
    size_t twin;   /* the first decision that is like this one */
    double errors; /* per symbol, at the current Eb/N0 */
} decision;

typedef struct {
    predictor_method method;
    const link_model *model;
    decision *decisions; /* [frame of the period][point][rail] */
    size_t n_decisions;
    interferer *interferers;
    double amplitude; /* the root of the received symbol energy */
    sign_sum sum;
} probed;

/* A symbol of b bits is b signs, of sizes 1, 2, 4 and so on. */
static void add_to_crowd(decision *self, interferer weak)
{
    const double levels = 1U << weak.bits, weight = weak.reach / (levels - 1);
    const double square = weight * weight, spread = levels * levels;
    self->squares += square * (spread - 1) / 3;
    self->fourths += square * square * (spread * spread - 1) / 15;
}

static void add_interferer(decision *self, interferer added)
{
    interferer *heap = self->kept;
    size_t at = 0;
    if (added.reach < least_reach || (self->n_kept == KEPT && added.reach <= heap[0].reach)) {
        add_to_crowd(self, added);
        return;
    }
    if (self->n_kept < KEPT) {
        for (at = self->n_kept++; at > 0 && heap[(at - 1) / 2].reach > added.reach;
             at = (at - 1) / 2)
            heap[at] = heap[(at - 1) / 2];
    }
    else {
        add_to_crowd(self, heap[0]);
        for (size_t child = 1; child < KEPT; at = child, child = 2 * child + 1) {
            child += child + 1 < KEPT && heap[child + 1].reach < heap[child].reach;
            if (heap[child].reach >= added.reach)
                break;
            heap[at] = heap[child];
        }
    }
    heap[at] = added;
}

/* Sends a one on the rail number `source`, or nothing if there is no such rail. Returns the rails
 * of the points that count. */
static const float *send_rail(const quiet_link *link, uint64_t number, size_t source)
{
    float *rails = (float *)link->frame->points;
    memset(rails, 0, 2 * link->n_points * sizeof *rails);
    if (source < 2 * link->n_points)
        rails[source] = 1;
    mclab_quiet_link_run(link, number);
    return rails + 2 * link->first_data;
}

/* Taken in order, each source would be the strongest so far for the decisions ahead of it. Steps of
 * about the golden ratio scatter them, and so spare the heaps. */
static size_t scattering_step(size_t n)
{
    for (size_t step = (size_t)(0.618 * (double)n) + 1;; step++) {
        size_t a = step, b = n;
        while (b) {
            const size_t rest = a % b;
            a = b;
            b = rest;
        }
        if (a == 1)
            return step;
    }
}

static void probe_frame(const probed *self, const quiet_link *link, size_t number, float *at_rest)
{
    const mclab_qam *qam = &self->model->qam;
    const unsigned bits[] = {qam->bits_i, qam->bits_q};
    const size_t n = 2 * link->n_data, n_sources = 2 * link->n_points;
    decision *decisions = self->decisions + number * n;
    memcpy(at_rest, send_rail(link, number, SIZE_MAX), n * sizeof *at_rest);
    for (size_t i = 0; i < n; i++) {
        double variances[2];
        decisions[i] = (decision){
            .signal = {bits[i % 2], 0, at_rest[i] / half_spacing_of(qam)},
            .noise = quiet_link_noise(link, i / 2, variances) ? variances[i % 2] : INFINITY,
            .kept = self->interferers + (number * n + i) * KEPT};
    }
    const size_t step = scattering_step(n_sources);
    for (size_t k = 0, source = 0; k < n_sources; k++, source = (source + step) % n_sources) {
        const unsigned source_bits = bits[source % 2];
        if (source_bits == 0)
            continue;
        const float *received = send_rail(link, number, source);
        const float outermost = (float)((1U << source_bits) - 1);
        for (size_t i = 0; i < n; i++) {
            const float weight = received[i] - at_rest[i];
            if (source == 2 * link->first_data + i)
                decisions[i].signal.own = weight;
            else
                add_interferer(&decisions[i], (interferer){fabsf(weight) * outermost, source_bits});
        }
    }
}

static int by_falling_reach(const void *a, const void *b)
{
    const float x = ((const interferer *)a)->reach, y = ((const interferer *)b)->reach;
    return (x < y) - (x > y);
}

static bool alike(const decision *a, const decision *b)
{
    bool same = a->signal.bits == b->signal.bits && a->n_kept == b->n_kept &&
                fabs(a->signal.own - b->signal.own) < rounding &&
                fabs(a->signal.shift - b->signal.shift) < rounding &&
                fabs(a->noise - b->noise) < 2 * rounding * a->noise &&
                fabs(sqrt(a->squares) - sqrt(b->squares)) < rounding;
    for (size_t i = 0; same && i < a->n_kept; i++)
        same = a->kept[i].bits == b->kept[i].bits &&
               fabsf(a->kept[i].reach - b->kept[i].reach) < rounding * (1U << a->kept[i].bits);
    return same;
}

static void find_twins(probed *self)
{
    for (size_t i = 0; i < self->n_decisions; i++) {
        decision *found = &self->decisions[i];
        qsort(found->kept, found->n_kept, sizeof *found->kept, by_falling_reach);
        found->twin = i;
        for (size_t back = 1; found->twin == i && back <= mclab_min(RECENT, i); back++)
            if (alike(found, &self->decisions[(found - back)->twin]))
                found->twin = (found - back)->twin;
    }
}

static double errors_of(probed *self, const decision *at, double sigma)
{
    if (at->signal.bits == 0 || !isfinite(at->noise + at->squares))
        return at->signal.bits / 2.0;
    double sizes[KEPT * MAX_RAIL_BITS + 1], variance = sigma * sigma * at->noise + at->squares;
    sign_terms signs = {sizes, 0, 1};
    for (const interferer *one = at->kept; one < at->kept + at->n_kept; one++)
        for (unsigned b = 0; b < one->bits; b++)
            sizes[signs.n++] = (double)one->reach * (1U << b) / ((1U << one->bits) - 1);
    if (at->fourths > 0) {
        const double square = at->fourths / at->squares;
        sizes[signs.n++] = sqrt(square);
        signs.last_count = (size_t)fmax(1, at->squares / square);
        variance = fmax(variance - (double)signs.last_count * square, sigma * sigma * at->noise);
    }
    return mclab_exact_rail_errors(&self->sum, &at->signal, &signs, sqrt(variance));
}

static bool by_carrier(predictor_method *method, double sigma, double *ber, mclab_error *error)
{
    (void)error;
    probed *self = (probed *)method;
    const mclab_qam *qam = &self->model->qam;
    const size_t n = self->model->n_active, n_symbols = self->n_decisions / (2 * n);
    memset(ber, 0, n * sizeof *ber);
    for (size_t i = 0; i < self->n_decisions; i++) {
        decision *at = &self->decisions[i];
        at->errors = at->twin < i
                         ? self->decisions[at->twin].errors
                         : errors_of(self, at, sigma * self->amplitude / half_spacing_of(qam));
        ber[i / 2 % n] += at->errors / (double)(n_symbols * mclab_qam_bits(qam));
    }
    return true;
}

static void release(predictor_method *method)
{
    probed *self = (probed *)method;
    mclab_sign_sum_release(&self->sum);
    mclab_free(self->decisions);
    mclab_free(self->interferers);
}

static bool probe(probed *self, const quiet_link *link, mclab_error *error)
{
    self->amplitude = sqrt(link->frame->symbol_energy);
    self->n_decisions = link->period * link->n_data * 2;
    self->decisions = mclab_alloc(self->n_decisions, sizeof *self->decisions, error);
    self->interferers = mclab_reserve(self->n_decisions * KEPT, sizeof *self->interferers, error);
    float *at_rest = mclab_alloc(2 * link->n_data, sizeof *at_rest, error);
    const bool ok = self->decisions && self->interferers && at_rest;
    for (size_t number = 0; ok && number < link->period; number++)
        probe_frame(self, link, number, at_rest);
    if (ok)
        find_twins(self);
    mclab_free(at_rest);
    return ok;
}

bool mclab_make_probed(const link_model *model, const mclab_link_config *config,
                       mclab_prediction kind, predictor_method **method, mclab_error *error)
{
    (void)kind;
    probed *self =
        new_method(sizeof *self, (predictor_method){.release = release, .by_carrier = by_carrier},
                   method, error);
    if (!self)
        return false;
    self->model = model;
    quiet_link link = {0};
    const bool ok = mclab_sign_sum_init(&self->sum, error) &&
                    mclab_quiet_link_init(&link, config, model->settings, error) &&
                    (!mclab_link_is_bursty(link.link) ||
                     mclab_fail(error, "assumes impairments that are the same in every frame")) &&
                    mclab_quiet_link_check_size(&link, error) &&
                    mclab_quiet_link_measure_noise(&link, error) && probe(self, &link, error);
    self->method.warning = ok ? link.frame->warning : NULL;
    mclab_quiet_link_release(&link);
    return ok;
}
