/* How a mismatched converter mixes the carriers of one OFDM symbol (Ponnuru eq. 10):
 *     R[i] = sum over j of (direct(i, j) S[j] + image(i, j) conj S[j]) + offset(i).
 * The image is zero when I and Q have the same faults. */
#ifndef MCLAB_ADC_MODEL_COUPLING_H
#define MCLAB_ADC_MODEL_COUPLING_H

#include <complex.h>
#include <mclab/adc.h>

typedef struct {
    const mclab_adc *adc;
    size_t size, first_lane; /* the FFT window starts on first_lane */
    double complex *comb;    /* [bin][l]: the DFT, over N, of the window's samples l, l + L, ... */
} coupling;

/* What a carrier becomes on each lane, in the order of the window. */
typedef struct {
    size_t bin;
    double complex direct[MCLAB_ADC_MAX_LANES], image[MCLAB_ADC_MAX_LANES];
} coupling_source;

/* Keeps the pointer to `adc`. Release a zeroed or failed one too. */
bool mclab_coupling_init(coupling *self, const mclab_adc *adc, size_t fft_size, size_t first_lane,
                         mclab_error *error);
void mclab_coupling_release(coupling *self);

void mclab_coupling_source(const coupling *self, size_t bin, coupling_source *source);
double complex mclab_coupling_direct(const coupling *self, size_t bin, const coupling_source *from);
double complex mclab_coupling_image(const coupling *self, size_t bin, const coupling_source *from);
double complex mclab_coupling_offset(const coupling *self, size_t bin);

/* The matrix of the group of n bins first, first + N/n, ... With `with_images` the unknowns are
 * S[j] and then conj S[-j], which makes the map linear over the complex numbers; it is 2n by 2n. */
void mclab_coupling_group(const coupling *self, size_t first, size_t n, bool with_images,
                          double complex *matrix);

#endif
