#include "adc/model/coupling.h"
#include "base/fft.h"
#include "base/numbers.h"
#include "base/object.h"

/* A geometric series. */
static double complex comb_at(size_t size, size_t lanes, size_t bin, size_t l)
{
    const size_t count = (size + lanes - 1 - l) / lanes, step = bin * lanes % size;
    if (step != 0 && step * count % size == 0)
        return 0;
    const double n = (double)size;
    const double complex first = phasor(-(double)(bin * l % size) / n) / n;
    if (step == 0)
        return first * (double)count;
    return first * (1 - phasor(-(double)(step * count % size) / n)) /
           (1 - phasor(-(double)step / n));
}

bool mclab_coupling_init(coupling *self, const mclab_adc *adc, size_t fft_size, size_t first_lane,
                         mclab_error *error)
{
    *self = (coupling){adc, fft_size, first_lane,
                       mclab_alloc(fft_size * adc->lanes, sizeof *self->comb, error)};
    if (!self->comb)
        return false;
    for (size_t bin = 0; bin < fft_size; bin++)
        for (size_t l = 0; l < adc->lanes; l++)
            self->comb[bin * adc->lanes + l] = comb_at(fft_size, adc->lanes, bin, l);
    return true;
}

void mclab_coupling_release(coupling *self)
{
    mclab_free(self->comb);
}

void mclab_coupling_source(const coupling *self, size_t bin, coupling_source *source)
{
    const mclab_adc *adc = self->adc;
    /* Skew acts on the real baseband signal, so the frequency is signed. */
    const double frequency = mclab_signed_bin(bin, self->size) / (double)self->size;
    source->bin = bin;
    for (size_t l = 0; l < adc->lanes; l++) {
        const size_t lane = (self->first_lane + l) % adc->lanes;
        const double complex i = (1 + adc->i.gain[lane]) * phasor(frequency * adc->i.skew[lane]);
        const double complex q = (1 + adc->q.gain[lane]) * phasor(frequency * adc->q.skew[lane]);
        source->direct[l] = (i + q) / 2;
        source->image[l] = conj(i - q) / 2;
    }
}

static double complex over_lanes(const coupling *self, size_t bin, const double complex *by_lane)
{
    const double complex *comb = self->comb + bin % self->size * self->adc->lanes;
    double complex sum = 0;
    for (size_t l = 0; l < self->adc->lanes; l++)
        sum += comb[l] * by_lane[l];
    return sum;
}

double complex mclab_coupling_direct(const coupling *self, size_t bin, const coupling_source *from)
{
    return over_lanes(self, bin + self->size - from->bin, from->direct);
}

double complex mclab_coupling_image(const coupling *self, size_t bin, const coupling_source *from)
{
    return over_lanes(self, bin + from->bin, from->image);
}

double complex mclab_coupling_offset(const coupling *self, size_t bin)
{
    const mclab_adc *adc = self->adc;
    double complex offsets[MCLAB_ADC_MAX_LANES];
    for (size_t l = 0; l < adc->lanes; l++) {
        const size_t lane = (self->first_lane + l) % adc->lanes;
        offsets[l] = adc->i.offset[lane] + adc->q.offset[lane] * I;
    }
    return sqrt((double)self->size) * over_lanes(self, bin, offsets);
}

void mclab_coupling_group(const coupling *self, size_t first, size_t n, bool with_images,
                          double complex *matrix)
{
    const size_t size = self->size, stride = size / n, order = with_images ? 2 * n : n;
    for (size_t column = 0; column < n; column++) {
        coupling_source carrier, mirrored;
        mclab_coupling_source(self, first + column * stride, &carrier);
        mclab_coupling_source(self, (size - carrier.bin) % size, &mirrored);
        for (size_t row = 0; row < n; row++) {
            const size_t bin = first + row * stride, opposite = size - bin;
            double complex *top = matrix + row * order + column;
            top[0] = mclab_coupling_direct(self, bin, &carrier);
            if (!with_images)
                continue;
            top[n] = mclab_coupling_image(self, bin, &mirrored);
            top[n * order] = conj(mclab_coupling_image(self, opposite, &carrier));
            top[n * order + n] = conj(mclab_coupling_direct(self, opposite, &mirrored));
        }
    }
}

bool mclab_adc_interference(const mclab_adc *adc, size_t fft_size, size_t first_lane, double *power,
                            mclab_error *error)
{
    coupling model = {0};
    const bool ok =
        mclab_adc_check(adc, error) &&
        mclab_check_range("fft_size", (double)fft_size, 2, MCLAB_INTERFERENCE_MAX_SIZE, error) &&
        mclab_coupling_init(&model, adc, fft_size, first_lane % adc->lanes, error);
    for (size_t j = 0; ok && j < fft_size; j++) {
        coupling_source source;
        mclab_coupling_source(&model, j, &source);
        for (size_t i = 0; i < fft_size; i++)
            power[i * fft_size + j] = squared_magnitude(mclab_coupling_direct(&model, i, &source)) +
                                      squared_magnitude(mclab_coupling_image(&model, i, &source));
    }
    mclab_coupling_release(&model);
    return ok;
}
