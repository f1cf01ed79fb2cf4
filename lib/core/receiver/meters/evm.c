#include "receiver/samples.h"

#include <mclab/meters.h>
#include <mclab/ofdm.h>

enum { CHUNK = 256 }; /* points decided at a time, on the stack */

/* Gaussian errors put 5% of the rails beyond 3/4 of the way to a boundary when their deviation is
 * 0.38 of that way. Wrong decisions then hide 0.13 dB of the EVM, and that grows quickly. */
#define NEAR_BOUNDARY 0.75
#define MOST_NEAR_BOUNDARY 0.05

typedef struct {
    double error;
    uint64_t points;
} carrier_sums;

struct mclab_evm_meter {
    mclab_qam qam;
    size_t n_carriers, next;
    carrier_sums *sums;
    double power;
    uint64_t near_boundary; /* rails */
};

mclab_evm_meter *mclab_evm_meter_create(const mclab_qam *qam, size_t carriers, mclab_error *error)
{
    mclab_evm_meter *self = mclab_alloc_object(sizeof *self, error);
    if (!self || !mclab_check_range("carriers", (double)carriers, 1, MCLAB_OFDM_MAX_SIZE, error) ||
        !(self->sums = mclab_alloc(carriers, sizeof *self->sums, error))) {
        mclab_evm_meter_destroy(self);
        return NULL;
    }
    self->qam = *qam;
    self->n_carriers = carriers;
    return self;
}

void mclab_evm_meter_destroy(mclab_evm_meter *self)
{
    if (self)
        mclab_free(self->sums);
    mclab_free(self);
}

void mclab_evm_meter_reset(mclab_evm_meter *self)
{
    memset(self->sums, 0, self->n_carriers * sizeof *self->sums);
    self->power = 0;
    self->near_boundary = 0;
}

static void compare(mclab_evm_meter *self, const mclab_cf32 *points, const mclab_cf32 *right,
                    size_t n, bool decided)
{
    const double limit = decided ? NEAR_BOUNDARY * self->qam.half_spacing : INFINITY;
    for (size_t i = 0; i < n; i++) {
        carrier_sums *sums = self->sums + self->next;
        self->next = self->next + 1 == self->n_carriers ? 0 : self->next + 1;
        const double complex miss = from_cf32(points[i]) - from_cf32(right[i]);
        if (!isfinite(squared_magnitude(miss)))
            continue;
        sums->error += squared_magnitude(miss);
        sums->points++;
        self->power += decided ? 1 : squared_magnitude(from_cf32(right[i]));
        self->near_boundary += (unsigned)(fabs(creal(miss)) > limit);
        self->near_boundary += (unsigned)(self->qam.bits_q && fabs(cimag(miss)) > limit);
    }
}

void mclab_evm_meter_process(mclab_evm_meter *self, const mclab_cf32 *points,
                             const mclab_cf32 *reference, size_t n)
{
    if (reference) {
        compare(self, points, reference, n, false);
        return;
    }
    uint16_t labels[CHUNK];
    mclab_cf32 nearest[CHUNK];
    for (size_t done = 0; done < n; done += CHUNK) {
        const size_t run = mclab_min(CHUNK, n - done);
        mclab_qam_slice(&self->qam, points + done, run, labels);
        mclab_qam_map(&self->qam, labels, run, nearest);
        compare(self, points + done, nearest, run, true);
    }
}

void mclab_evm_meter_read(const mclab_evm_meter *self, mclab_evm_reading *reading,
                          float *by_carrier_db)
{
    carrier_sums total = {0, 0};
    for (size_t k = 0; k < self->n_carriers; k++) {
        total.error += self->sums[k].error;
        total.points += self->sums[k].points;
    }
    const double power = self->power > 0 ? self->power / (double)total.points : NAN;
    const double rails = (double)total.points * (self->qam.bits_q ? 2 : 1);
    *reading =
        (mclab_evm_reading){ratio_db(total.error / (double)total.points / power), total.points,
                            (double)self->near_boundary <= MOST_NEAR_BOUNDARY * rails};
    for (size_t k = 0; by_carrier_db && k < self->n_carriers; k++)
        by_carrier_db[k] =
            (float)ratio_db(self->sums[k].error / (double)self->sums[k].points / power);
}
