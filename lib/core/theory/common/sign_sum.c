#include "theory/common/sign_sum.h"
#include "base/numbers.h"
#include "base/object.h"

static const double digits = 37; /* -ln 1e-16 */

bool mclab_sign_sum_init(sign_sum *self, mclab_error *error)
{
    self->re = mclab_reserve(SIGN_SUM_MAX_NODES, sizeof *self->re, error);
    self->im = mclab_reserve(SIGN_SUM_MAX_NODES, sizeof *self->im, error);
    return self->re && self->im;
}

void mclab_sign_sum_release(sign_sum *self)
{
    mclab_free(self->re);
    mclab_free(self->im);
}

static double count_of(const sign_terms *signs, size_t i)
{
    return i + 1 == signs->n ? (double)signs->last_count : 1;
}

/* Each factor is from 1/2 to 1, so 512 of them cannot underflow, and one logarithm serves all. */
static double log_mgf(const sign_terms *signs, double sigma, double s)
{
    const double *a = signs->a;
    const size_t n = signs->n - 1;
    double product = 1;
    double sum =
        pow(sigma * s, 2) / 2 + count_of(signs, n) * (s * a[n] + log1p(expm1(-2 * s * a[n]) / 2));
    for (size_t i = 0; i < n; i++) {
        sum += s * a[i];
        product *= (1 + exp(-2 * s * a[i])) / 2;
        if (i % 512 == 511 || i + 1 == n) {
            sum += log(product);
            product = 1;
        }
    }
    return sum;
}

/* Of M(s) exp(-s x) / s. The derivative of its logarithm is concave, so Newton's method climbs to
 * it. */
static double find_saddle(const sign_terms *signs, double sigma, double variance, double x)
{
    const double *a = signs->a;
    double s = (x + sqrt(x * x + 4 * variance)) / (2 * variance);
    for (int step = 0; step < 100; step++) {
        double slope = sigma * sigma * s - x - 1 / s, curvature = sigma * sigma + 1 / (s * s);
        for (size_t i = 0; i < signs->n; i++) {
            const double t = 2 / (1 + exp(-2 * s * a[i])) - 1;
            slope += count_of(signs, i) * a[i] * t;
            curvature += count_of(signs, i) * a[i] * a[i] * (1 - t * t);
        }
        /* Any line gives the same integral. A tenth of the peak's width off costs no digit. */
        if (slope * slope < 0.01 * curvature)
            break;
        s -= slope / curvature;
    }
    return s;
}

/* Multiplies the nodes by cosh((c + j w) a) / cosh(c a) = cos(w a) + j tanh(c a) sin(w a). */
static void multiply_by_term(const sign_sum *self, double a)
{
    const double slant = tanh(self->saddle * a), turn_re = cos(self->step * a),
                 turn_im = sin(self->step * a);
    double *restrict re = self->re, *restrict im = self->im, c = 1, s = 0;
    for (size_t k = 0; k < self->n_nodes; k++) {
        const double old = re[k], next = c * turn_re - s * turn_im;
        re[k] = old * c - im[k] * slant * s;
        im[k] = im[k] * c + old * slant * s;
        s = s * turn_re + c * turn_im;
        c = next;
    }
}

/* The same for `count` terms of one size, by repeated squaring. */
static void multiply_by_terms(const sign_sum *self, double a, size_t count)
{
    const double slant = tanh(self->saddle * a);
    for (size_t k = 0; k < self->n_nodes; k++) {
        const double angle = (double)k * self->step * a;
        double complex factor = cos(angle) + slant * sin(angle) * I;
        double complex value = self->re[k] + self->im[k] * I;
        for (size_t left = count; left; left /= 2) {
            value *= left % 2 ? factor : 1;
            factor *= factor;
        }
        self->re[k] = creal(value);
        self->im[k] = cimag(value);
    }
}

/* No term makes a node larger, so the last ones go once even all of them together are below the
 * last digit. With many terms and little noise, that is most of them. */
static void drop_spent_nodes(sign_sum *self)
{
    const double spent = exp(-digits) / SIGN_SUM_MAX_NODES * self->re[0];
    while (self->n_nodes > 1 &&
           fabs(self->re[self->n_nodes - 1]) + fabs(self->im[self->n_nodes - 1]) < spent)
        self->n_nodes--;
}

void mclab_sign_sum_prepare(sign_sum *self, const sign_terms *signs, double sigma, double nearest)
{
    double interference = 0;
    for (size_t i = 0; i < signs->n; i++)
        interference += count_of(signs, i) * signs->a[i] * signs->a[i];
    sigma = fmax(sigma, fmax(1e-3 * sqrt(interference), 1e-100));
    const double c = self->saddle =
        find_saddle(signs, sigma, interference + sigma * sigma, nearest);
    self->nearest = nearest;
    self->log_scale = log_mgf(signs, sigma, c) - c * nearest;
    self->n_nodes = 0;
    if (self->log_scale < -700) /* the tail underflows */
        return;
    /* The aliases must lie `digits` below the tail, which is up to e^3 below its Chernoff bound. */
    const double depth = digits + 3 - fmin(self->log_scale, 0);
    const double period = (depth + fmax(0, log_mgf(signs, sigma, 2 * c) - 2 * c * nearest)) / c;
    self->step = 2 * M_PI / period;
    self->n_nodes = (size_t)fmin(2 + sqrt(2 * digits) / (sigma * self->step), SIGN_SUM_MAX_NODES);
    for (size_t k = 0; k < self->n_nodes; k++) {
        const double w = (double)k * self->step;
        const double complex value =
            cexp(-pow(sigma * w, 2) / 2 + (sigma * sigma * c - nearest) * w * I) * (c - w * I) /
            (c * c + w * w);
        self->re[k] = creal(value);
        self->im[k] = cimag(value);
    }
    for (size_t i = signs->n; i-- > 0; drop_spent_nodes(self)) {
        if (count_of(signs, i) > 1)
            multiply_by_terms(self, signs->a[i], signs->last_count);
        else
            multiply_by_term(self, signs->a[i]);
    }
}

double mclab_sign_sum_tail(const sign_sum *self, double x)
{
    const double beyond = fabs(x) - self->nearest;
    double tail = 0;
    if (self->n_nodes > 0 && self->saddle * beyond < digits + 3) {
        const double turn_re = cos(self->step * beyond), turn_im = sin(self->step * beyond);
        double c = 1, s = 0, sum = -self->re[0] / 2;
        for (size_t k = 0; k < self->n_nodes; k++) {
            const double next = c * turn_re - s * turn_im;
            sum += self->re[k] * c + self->im[k] * s;
            s = s * turn_re + c * turn_im;
            c = next;
        }
        tail = fmax(0, exp(self->log_scale - self->saddle * beyond) * sum * self->step / M_PI);
    }
    return x < 0 ? 1 - tail : tail;
}
