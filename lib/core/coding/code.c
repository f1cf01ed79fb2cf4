#include "base/object.h"
#include "coding/scattered.h"
#include "coding/trellis.h"

#include <mclab/code.h>
#include <string.h>

bool mclab_code_init(mclab_code *self, const char *rate, bool swapped, mclab_error *error)
{
    static const struct {
        const char *rate, *keep[2]; /* of 171 and 133, by step */
    } patterns[] = {{"1/2", {"1", "1"}},
                    {"2/3", {"10", "11"}},
                    {"3/4", {"101", "110"}},
                    {"5/6", {"10101", "11010"}},
                    {"7/8", {"1000101", "1111010"}}};
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
        if (strcmp(rate, patterns[i].rate) != 0)
            continue;
        *self = (mclab_code){(unsigned)strlen(patterns[i].keep[0]), {0, 0}, swapped};
        for (unsigned output = 0; output < 2; output++)
            for (unsigned step = 0; step < self->period; step++)
                self->keep[output] |= (unsigned)(patterns[i].keep[output ^ swapped][step] == '1')
                                      << step;
        return true;
    }
    return mclab_fail(error, "the code rate must be 1/2, 2/3, 3/4, 5/6 or 7/8, not '%.20s'", rate);
}

/* The first step of a period sends two bits, and each of the others one. */
size_t mclab_code_length(const mclab_code *self, size_t n_bits)
{
    const size_t steps = n_bits + MCLAB_CODE_TAIL;
    return steps + (steps + self->period - 1) / self->period;
}

size_t mclab_code_capacity(const mclab_code *self, size_t n_coded)
{
    const size_t steps = n_coded - (n_coded + self->period) / (self->period + 1);
    return steps > MCLAB_CODE_TAIL ? steps - MCLAB_CODE_TAIL : 0;
}

size_t mclab_code_place(const mclab_code *self, size_t k)
{
    const size_t within = k % (self->period + 1), step = within ? within - 1 : 0,
                 output = step ? self->keep[1] >> step & 1 : within;
    return 2 * (k / (self->period + 1) * self->period + step) + (output ^ self->swapped);
}

void mclab_code_encode(const mclab_code *self, const uint8_t *bits, size_t n_bits, uint8_t *coded)
{
    const mclab_code code = *self;
    const unsigned first = generators[0][code.swapped], second = generators[0][!code.swapped];
    unsigned history = 0;
    for (size_t t = 0, step = 0; t < n_bits + MCLAB_CODE_TAIL;
         t++, step = step + 1 < code.period ? step + 1 : 0) {
        history = history << 1 | (t < n_bits ? bits[t] & 1U : 0);
        if (code.keep[0] >> step & 1)
            *coded++ = (uint8_t)__builtin_parity((uint8_t)(history & first));
        if (code.keep[1] >> step & 1)
            *coded++ = (uint8_t)__builtin_parity((uint8_t)(history & second));
    }
}
