/* IQ imbalance at both ends. The transmitter's image passes the channel and turns with a frequency
 * offset. The receiver's does neither, and that tells them apart. */
#include "receiver/cancel/canceller.h"
#include "receiver/front_end/image.h"

/* From n samples without an image, a blind estimate finds one of power 1 / 2n on average, and more
 * than 3 times that in one frame of 20. Less than that is not believed. */
#define SIGNIFICANT 3

/* Without a channel or an offset the two images are alike. This share of the energy, added to the
 * diagonal, splits their sum between them, and otherwise leaves -40 dB of an image for the next
 * round. */
#define RIDGE 0.01

void mclab_guess_image(canceller *self)
{
    iq_moments moments = {0};
    mclab_add_iq_moments(&moments, as_cf32(self->received), self->n_samples);
    double complex image;
    if (mclab_image_from_moments(&moments, &image, NULL) &&
        squared_magnitude(image) * 2 * (double)self->n_points > SIGNIFICANT)
        self->rx_image = image;
}

/* Writes the conjugate of each decision's mirror image. */
static void mirror(const canceller *self, sample *out)
{
    for (size_t first = 0; first < self->n_points; first += self->n_active)
        for (size_t k = 0; k < self->n_active; k++)
            out[first + k] =
                self->mirrors[k] == NO_MIRROR ? 0 : conjf(self->decided[first + self->mirrors[k]]);
}

void mclab_add_tx_image(canceller *self)
{
    const sample image = (sample)self->tx_image;
    mirror(self, self->scratch);
    for (size_t i = 0; i < self->n_points; i++)
        self->sent[i] += times(image, self->scratch[i]);
}

/* Least squares: residual = rx_step of_rx + tx_step of_tx. */
void mclab_learn_images(canceller *self, const sample *gains)
{
    const size_t n = self->n_points;
    sample *of_rx = self->scratch, *of_tx = self->other_wave;
    mclab_canceller_demodulate(self, 0, 1, of_rx);
    mirror(self, of_tx);
    for (size_t i = 0; i < n; i++)
        of_tx[i] = times(of_tx[i], gains[i]);

    const double least = RIDGE * energy_of(self->bins, n);
    const double rx = energy_of(of_rx, n) + least, tx = energy_of(of_tx, n) + least;
    const double complex cross = correlation(of_tx, of_rx, n);
    const double complex on_rx = correlation(self->residual, of_rx, n);
    const double complex on_tx = correlation(self->residual, of_tx, n);
    const double determinant = rx * tx - squared_magnitude(cross);
    const double complex rx_step = (tx * on_rx - cross * on_tx) / determinant;
    const double complex tx_step = (rx * on_tx - conj(cross) * on_rx) / determinant;
    if (!(cabs(self->rx_image + rx_step) < LARGEST_IMAGE &&
          cabs(self->tx_image + tx_step) < LARGEST_IMAGE))
        return;
    self->rx_image += rx_step;
    self->tx_image += tx_step;
    for (size_t i = 0; i < n; i++) {
        const sample added = times((sample)tx_step, of_tx[i]);
        self->interference[i] += added;
        self->residual[i] -= added + times((sample)rx_step, of_rx[i]);
    }
}
