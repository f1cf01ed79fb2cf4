#include "adc/equalize/zf_table.h"
#include "adc/model/coupling.h"
#include "base/inverse.h"
#include "base/numbers.h"

static void set(const zf_shape *shape, zf_row *table, size_t bin, size_t row, double complex value)
{
    zf_row *at = table + bin / ZF_TILE * zf_rows_per_tile(shape) + row;
    at->re[bin % ZF_TILE] = (float)creal(value);
    at->im[bin % ZF_TILE] = (float)cimag(value);
}

static void store_group(const zf_shape *shape, const coupling *model, size_t first,
                        const double complex *inverse, const double complex *gains, zf_row *table)
{
    const size_t n = shape->n_diagonals;
    for (size_t row = 0; row < n; row++) {
        const size_t bin = first + row * shape->stride;
        double complex bias = 0;
        for (size_t d = 0; d < n; d++) {
            const size_t column = (row + d) % n, source = first + column * shape->stride;
            const double complex direct = gains[bin] * inverse[row * 2 * n + column];
            const double complex image = gains[bin] * inverse[row * 2 * n + n + column];
            set(shape, table, bin, 1 + 2 * d, direct);
            set(shape, table, bin, 2 + 2 * d, image);
            bias -= direct * mclab_coupling_offset(model, source) +
                    image * conj(mclab_coupling_offset(model, zf_mirror(shape, source)));
        }
        set(shape, table, bin, 0, bias);
    }
}

bool mclab_zf_solve(const zf_shape *shape, const mclab_adc *adc, size_t first_lane,
                    const double complex *gains, zf_row *table, bool *singular, mclab_error *error)
{
    coupling model = {0};
    inverter solver = {0};
    const bool ok = mclab_coupling_init(&model, adc, shape->size, first_lane, error) &&
                    mclab_inverter_init(&solver, 2 * shape->n_diagonals, error);
    for (size_t first = 0; ok && first < shape->stride; first++) {
        mclab_coupling_group(&model, first, shape->n_diagonals, true, solver.matrix);
        if (!mclab_invert(&solver))
            *singular = true;
        store_group(shape, &model, first, solver.inverse, gains, table);
    }
    mclab_coupling_release(&model);
    mclab_inverter_release(&solver);
    return ok;
}

void mclab_zf_shift(const zf_shape *shape, const zf_row *table, size_t lanes, zf_row *shifted)
{
    double complex turns[1 + 2 * MCLAB_ADC_MAX_LANES];
    for (size_t d = 0; d < shape->n_diagonals; d++)
        turns[1 + 2 * d] = turns[2 + 2 * d] =
            phasor(-(double)(d * lanes) / (double)shape->n_diagonals);
    for (size_t bin = 0; bin < shape->size; bin++) {
        turns[0] = phasor((double)(bin * lanes) / (double)shape->size);
        for (size_t row = 0; row < zf_rows_per_tile(shape); row++)
            set(shape, shifted, bin, row, turns[row] * zf_get(shape, table, bin, row));
    }
}

void mclab_zf_apply_generic(const zf_shape *shape, const zf_row *table, const mclab_cf32 *const *in,
                            size_t n, float *scratch, mclab_cf32 *const *out)
{
    (void)scratch;
    for (size_t s = 0; s < n; s++) {
        for (size_t i = 0; i < shape->size; i++) {
            double complex sum = zf_get(shape, table, i, 0);
            for (size_t d = 0; d < shape->n_diagonals; d++) {
                const size_t j = (i + d * shape->stride) % shape->size;
                sum += zf_get(shape, table, i, 1 + 2 * d) * from_cf32(in[s][j]) +
                       zf_get(shape, table, i, 2 + 2 * d) *
                           conj(from_cf32(in[s][zf_mirror(shape, j)]));
            }
            out[s][i] = to_cf32(sum);
        }
    }
}
