#include "theory/mismatch/mismatch_rows.h"
#include "adc/model/lanes.h"
#include "base/numbers.h"

bool mclab_rows_init(mismatch_rows *self, const link_model *model, mclab_error *error)
{
    const size_t size = model->size, lanes = model->adc.lanes;
    self->model = model;
    self->n_starts = lane_cycle(lanes, size + model->prefix);
    self->dense = size % lanes != 0;
    self->group = self->dense ? size : 2 * lanes;
    self->skewed = mclab_largest_skew(&model->adc, 2) > 0;
    self->mirrored = false;
    const size_t n_sources = self->skewed ? size : 1;
    self->sources = mclab_alloc(n_sources * lanes, 2 * sizeof *self->sources, error);
    if (!self->sources || !mclab_coupling_init(&self->coupling, &model->adc, size, 0, error))
        return false;
    for (size_t bin = 0; bin < n_sources; bin++) {
        coupling_source source;
        mclab_coupling_source(&self->coupling, bin, &source);
        for (size_t lane = 0; lane < lanes; lane++) {
            self->sources[2 * (bin * lanes + lane)] = source.direct[lane];
            self->sources[2 * (bin * lanes + lane) + 1] = source.image[lane];
            self->mirrored |= source.image[lane] != 0;
        }
    }
    return true;
}

void mclab_rows_release(mismatch_rows *self)
{
    mclab_coupling_release(&self->coupling);
    mclab_free(self->sources);
}

static void add_source(const mismatch_rows *self, size_t first_lane, size_t bin, size_t from,
                       carrier_row *row)
{
    const size_t size = self->model->size, lanes = self->model->adc.lanes;
    const double complex *direct = self->coupling.comb + (bin + size - from) % size * lanes;
    const double complex *image = self->coupling.comb + (bin + from) % size * lanes;
    const double complex *sources = self->sources + (self->skewed ? 2 * from * lanes : 0);
    row_term term = {from, 0, 0};
    for (size_t l = 0, lane = first_lane; l < lanes; l++, lane = lane + 1 < lanes ? lane + 1 : 0) {
        term.direct += direct[l] * sources[2 * lane];
        if (self->mirrored)
            term.image += image[l] * sources[2 * lane + 1];
    }
    const double power = squared_magnitude(term.direct) + squared_magnitude(term.image);
    row->noise_power += power;
    row->noise_square += 2 * term.direct * term.image;
    if (from == bin || (self->model->active[from] && power > 1e-30))
        row->terms[row->n_terms++] = term;
}

void mclab_rows_fill(const mismatch_rows *self, size_t start, size_t bin, carrier_row *row)
{
    const link_model *model = self->model;
    const size_t size = model->size, stride = self->dense ? 1 : size / model->adc.lanes;
    coupling shifted = self->coupling;
    shifted.first_lane = (start * (size + model->prefix) + model->prefix) % model->adc.lanes;
    *row = (carrier_row){row->terms, 0, mclab_coupling_offset(&shifted, bin), 0, 0};
    for (size_t step = 0; step < size; step += stride)
        add_source(self, shifted.first_lane, bin, (bin + step) % size, row);
    for (size_t step = 0; self->mirrored && step < size && 2 * bin % stride != 0; step += stride)
        add_source(self, shifted.first_lane, bin, (size - bin + step) % size, row);
}
