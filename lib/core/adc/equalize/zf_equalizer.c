/* There are three ways to apply the inverse: a table by diagonals, its largest terms, or, when the
 * lanes do not divide N and a table would be dense, an iteration in the time domain. */
#include "adc/equalize/zf_sparse.h"
#include "adc/model/lanes.h"
#include "adc/model/symbol_inverse.h"
#include "base/numbers.h"
#include "base/object.h"
#include "base/response.h"
#include "ofdm/carriers.h"

#include <mclab/zf_equalizer.h>
#include <string.h>

/* Far above real use: 64 lanes and 32768 carriers with an aligned prefix need 33 MiB. */
static const size_t most_table_bytes = (size_t)1 << 30;

struct mclab_zf_equalizer {
    zf_shape shape;
    size_t lanes, prefix;
    carrier_map carriers;
    double complex *gains; /* 1/H */
    size_t cycle, place;   /* symbols until the starting lane repeats, and the next one's number */
    bool singular;
    mclab_cf32 *bins; /* a batch of symbols before their active carriers are picked */

    zf_apply_fn *apply;
    zf_row *tables; /* one for each place in the cycle, like the terms */
    float *scratch;

    size_t n_kept;
    zf_term *terms;

    symbol_inverse iteration;
    mclab_fft to_time, to_bins;
};

static size_t first_lane(const mclab_zf_equalizer *self, size_t place)
{
    return (place * (self->prefix + self->shape.size) + self->prefix) % self->lanes;
}

static bool make_tables(mclab_zf_equalizer *self, const mclab_adc *adc, mclab_error *error)
{
    const zf_shape *shape = &self->shape;
    const size_t rows = zf_table_rows(shape), bytes = self->cycle * rows * sizeof(zf_row);
    if (shape->n_diagonals > MCLAB_ZF_MAX_DENSE_SIZE)
        return mclab_fail(error,
                          "%zu lanes do not divide fft_size %zu; above %d that needs skews within "
                          "0.25 and gains above -0.9",
                          self->lanes, shape->size, MCLAB_ZF_MAX_DENSE_SIZE);
    if (bytes > most_table_bytes)
        return mclab_fail(error,
                          "the equalizer would need %zu MiB, above its limit of 1024: use a prefix "
                          "that is a multiple of the %zu lanes",
                          bytes >> 20, self->lanes);
    self->apply = PICK_PATH(mclab_simd_current(), mclab_zf_apply);
    self->tables = mclab_alloc(self->cycle * rows, sizeof *self->tables, error);
    self->scratch = mclab_alloc(4 * ZF_BATCH * zf_plane_size(shape), sizeof *self->scratch, error);
    bool ok = self->tables && self->scratch;
    for (size_t place = 0; ok && place < self->cycle; place++) {
        zf_row *table = self->tables + place * rows;
        if (place > 0 && shape->size % self->lanes == 0)
            mclab_zf_shift(shape, self->tables, place * self->prefix % self->lanes, table);
        else
            ok = mclab_zf_solve(shape, adc, first_lane(self, place), self->gains, table,
                                &self->singular, error);
    }
    return ok;
}

static bool make_terms(mclab_zf_equalizer *self, const mclab_adc *adc,
                       const mclab_zf_truncation *truncation, mclab_error *error)
{
    const zf_shape *shape = &self->shape;
    if (!mclab_check_range("fft_size, for a truncated equalizer,", (double)shape->size, 2,
                           MCLAB_ZF_MAX_DENSE_SIZE, error) ||
        !mclab_check_range("the equalizer's taps", (double)truncation->taps, 1,
                           2 * (double)shape->size, error) ||
        !make_tables(self, adc, error))
        return false;
    self->n_kept = truncation->taps;
    const size_t n_terms = zf_sparse_terms(shape->size, self->n_kept);
    self->terms = mclab_alloc(self->cycle * n_terms, sizeof *self->terms, error);
    bool ok = self->terms != NULL;
    for (size_t place = 0; ok && place < self->cycle; place++)
        ok = mclab_zf_truncate(shape, self->tables + place * zf_table_rows(shape), adc,
                               first_lane(self, place), self->gains, self->n_kept, truncation->mmse,
                               self->terms + place * n_terms, error);
    return ok;
}

static bool make_iteration(mclab_zf_equalizer *self, const mclab_adc *adc, mclab_error *error)
{
    const size_t size = self->shape.size;
    if (!mclab_symbol_inverse_init(&self->iteration, size, error))
        return false;
    mclab_symbol_inverse_set(&self->iteration, adc);
    return mclab_fft_init(&self->to_time, size, FFTW_BACKWARD, error) &&
           mclab_fft_init(&self->to_bins, size, FFTW_FORWARD, error);
}

static bool build(mclab_zf_equalizer *self, const mclab_adc *adc, const mclab_ofdm_layout *layout,
                  const mclab_zf_truncation *truncation, mclab_error *error)
{
    const size_t size = layout->fft_size, group = size % adc->lanes == 0 ? adc->lanes : size;
    self->shape = (zf_shape){size, group, size / group};
    self->lanes = adc->lanes;
    self->prefix = layout->prefix;
    self->cycle = lane_cycle(self->lanes, size + self->prefix);
    if (!(self->bins = mclab_alloc(ZF_BATCH * size, sizeof *self->bins, error)))
        return false;
    if (truncation && truncation->taps)
        return make_terms(self, adc, truncation, error);
    if (group != adc->lanes && mclab_symbol_inverse_suits(adc))
        return make_iteration(self, adc, error);
    return make_tables(self, adc, error);
}

mclab_zf_equalizer *mclab_zf_equalizer_create(const mclab_adc *adc, const mclab_ofdm_layout *layout,
                                              const mclab_cf32 *channel, size_t n_taps,
                                              const mclab_zf_truncation *truncation,
                                              mclab_error *error)
{
    mclab_zf_equalizer *self = mclab_alloc_object(sizeof *self, error);
    if (self && mclab_adc_check(adc, error) &&
        mclab_carriers_init(&self->carriers, layout, error)) {
        self->gains = mclab_inverse_response(channel, n_taps, layout->fft_size, error);
        if (self->gains && build(self, adc, layout, truncation, error))
            return self;
    }
    mclab_zf_equalizer_destroy(self);
    return NULL;
}

void mclab_zf_equalizer_destroy(mclab_zf_equalizer *self)
{
    if (!self)
        return;
    mclab_carriers_release(&self->carriers);
    mclab_symbol_inverse_release(&self->iteration);
    mclab_fft_release(&self->to_time);
    mclab_fft_release(&self->to_bins);
    mclab_free(self->gains);
    mclab_free(self->bins);
    mclab_free(self->tables);
    mclab_free(self->scratch);
    mclab_free(self->terms);
    mclab_free(self);
}

bool mclab_zf_equalizer_singular(const mclab_zf_equalizer *self)
{
    return self->singular;
}

size_t mclab_zf_equalizer_multiplications(const mclab_zf_equalizer *self)
{
    if (!self->tables)
        return 0;
    return (self->terms ? 2 * self->n_kept : 8 * self->shape.n_diagonals) * self->shape.size;
}

size_t mclab_zf_equalizer_outputs(const mclab_zf_equalizer *self)
{
    return self->carriers.n_active;
}

void mclab_zf_equalizer_seek(mclab_zf_equalizer *self, uint64_t symbol)
{
    self->place = symbol % self->cycle;
}

static void iterate(mclab_zf_equalizer *self, size_t place, const mclab_cf32 *in, mclab_cf32 *out)
{
    const size_t size = self->shape.size;
    const double scale = 1 / sqrt((double)size);
    for (size_t bin = 0; bin < size; bin++)
        self->to_time.in[bin] = to_cf32(scale * from_cf32(in[bin]));
    mclab_fft_run(&self->to_time);
    mclab_symbol_inverse_apply(&self->iteration, first_lane(self, place), self->to_time.out,
                               self->to_bins.in);
    mclab_fft_run(&self->to_bins);
    for (size_t bin = 0; bin < size; bin++)
        out[bin] = to_cf32(scale * self->gains[bin] * from_cf32(self->to_bins.out[bin]));
}

/* Symbols that all start on the same lane. */
static void equalize_batch(mclab_zf_equalizer *self, size_t place, const mclab_cf32 *const *in,
                           size_t n, mclab_cf32 *const *out)
{
    const size_t size = self->shape.size;
    if (self->tables && !self->terms) {
        self->apply(&self->shape, self->tables + place * zf_table_rows(&self->shape), in, n,
                    self->scratch, out);
        return;
    }
    for (size_t s = 0; s < n; s++) {
        if (self->terms)
            mclab_zf_sparse_apply(self->terms + place * zf_sparse_terms(size, self->n_kept), size,
                                  self->n_kept, in[s], out[s]);
        else
            iterate(self, place, in[s], out[s]);
    }
}

void mclab_zf_equalizer_process(mclab_zf_equalizer *self, const mclab_cf32 *in, size_t n_symbols,
                                mclab_cf32 *out)
{
    const size_t size = self->shape.size, n_active = self->carriers.n_active;
    const bool all_bins = self->carriers.runs[0].length == size;
    const size_t cycle = mclab_max(self->cycle, 1), n_starts = mclab_min(cycle, n_symbols);
    for (size_t start = 0; start < n_starts; start++) {
        for (size_t first = start; first < n_symbols; first += ZF_BATCH * self->cycle) {
            const mclab_cf32 *from[ZF_BATCH];
            mclab_cf32 *to[ZF_BATCH];
            size_t n = 0;
            for (size_t s = first; n < ZF_BATCH && s < n_symbols; s += self->cycle, n++) {
                from[n] = in + s * size;
                to[n] = all_bins ? out + s * size : self->bins + n * size;
            }
            equalize_batch(self, (self->place + start) % cycle, from, n, to);
            for (size_t i = 0; i < n && !all_bins; i++)
                mclab_carriers_gather(&self->carriers, to[i], 1,
                                      out + (first + i * self->cycle) * n_active);
        }
    }
    self->place = (self->place + n_symbols) % cycle;
}
