#include "analysis/collect/description.h"

#include "analysis/arithmetic.h"

static bool check_sizes(const mclab_ofdm_signal *signal, mclab_error *error)
{
    const double size = (double)signal->fft_size;
    bool ok =
        mclab_check_range("fft", size, 16, 8192, error) &&
        mclab_check_range("prefix", (double)signal->prefix, 1, size, error) &&
        mclab_check_range("the number of data carriers", (double)signal->n_data, 4, size, error) &&
        mclab_check_range("the number of pilots", (double)signal->n_pilots, 0, size, error) &&
        mclab_check_range("the rows of pilots", (double)signal->n_pilot_rows, signal->n_pilots > 0,
                          1 << 16, error) &&
        mclab_check_range("the number of known symbols", (double)signal->n_known, 1,
                          MAX_KNOWN_SYMBOLS, error) &&
        mclab_check_range("header_symbols", (double)signal->header_symbols, 0, MAX_HEADER_SYMBOLS,
                          error) &&
        mclab_check_range("data_symbols", (double)signal->data_symbols, 0, 1 << 24, error) &&
        mclab_check_range("the number of constellations", (double)signal->n_payloads, 1,
                          MAX_PAYLOADS, error);
    for (size_t i = !signal->header_symbols; ok && i <= signal->n_payloads; i++) {
        const mclab_constellation *it = i ? signal->payloads + i - 1 : &signal->header;
        ok = mclab_check_range("a constellation's points", (double)it->n_points, 2, 4096, error) &&
             mclab_check_finite("a constellation", (const float *)it->points, 2 * it->n_points,
                                error);
    }
    return ok &&
           mclab_check_finite("the known symbols", (const float *)signal->known,
                              2 * signal->n_known * signal->fft_size, error) &&
           mclab_check_finite("the pilots", (const float *)signal->pilots,
                              2 * signal->n_pilot_rows * signal->n_pilots, error);
}

static bool copy_carriers(description *self, const mclab_ofdm_signal *signal, mclab_error *error)
{
    const int size = (int)self->size;
    for (size_t i = 0; i < self->n_data + self->n_pilots; i++) {
        const int carrier =
            i < self->n_data ? signal->data_carriers[i] : signal->pilot_carriers[i - self->n_data];
        if (!mclab_check_range("a carrier", carrier, -size / 2.0, size - 1, error))
            return false;
        self->bins[i] = bin_of(carrier, self->size);
        for (size_t other = 0; other < i; other++)
            if (self->bins[other] == self->bins[i])
                return mclab_fail(error, "carrier %d is listed twice", carrier);
    }
    return true;
}

bool mclab_description_init(description *self, const mclab_ofdm_signal *signal, mclab_error *error)
{
    if (!check_sizes(signal, error))
        return false;
    *self = (description){.size = signal->fft_size,
                          .prefix = signal->prefix,
                          .n_data = signal->n_data,
                          .n_pilots = signal->n_pilots,
                          .n_pilot_rows = mclab_max(signal->n_pilot_rows, 1),
                          .n_known = signal->n_known,
                          .header_symbols = signal->header_symbols,
                          .data_symbols = signal->data_symbols,
                          .n_payloads = signal->n_payloads};
    const size_t n_known = self->n_known * self->size,
                 n_pilots = self->n_pilot_rows * self->n_pilots;
    size_t n_points = self->header_symbols ? signal->header.n_points : 0;
    for (size_t i = 0; i < self->n_payloads; i++)
        n_points += signal->payloads[i].n_points;
    self->bins = mclab_alloc(self->n_data + self->n_pilots, sizeof *self->bins, error);
    self->known = mclab_alloc(n_known + n_pilots + n_points, sizeof *self->known, error);
    if (!self->bins || !self->known || !copy_carriers(self, signal, error))
        return false;
    copy(signal->known, n_known, self->known);
    self->pilots = self->known + n_known;
    if (n_pilots)
        copy(signal->pilots, n_pilots, self->pilots);
    self->pilot_energy = energy_of(self->pilots, n_pilots) / (double)self->n_pilot_rows;
    if (!(energy_of(self->known, n_known) > 1e-12))
        return mclab_fail(error, "the known symbols are all zero");

    mclab_cf32 *points = self->pilots + n_pilots;
    for (size_t i = !self->header_symbols; i <= self->n_payloads; i++) {
        const mclab_constellation *given = i ? signal->payloads + i - 1 : &signal->header;
        alphabet *made = i ? self->payloads + i - 1 : &self->header;
        copy(given->points, given->n_points, points);
        *made = mclab_alphabet_of_points((mclab_constellation){points, given->n_points});
        points += given->n_points;
        if (!(made->spacing > 1e-6 && made->energy < 1e12))
            return mclab_fail(error, "a constellation's points must be distinct, and below 1e6");
    }
    return true;
}

void mclab_description_release(description *self)
{
    mclab_free(self->bins);
    mclab_free(self->known);
}
