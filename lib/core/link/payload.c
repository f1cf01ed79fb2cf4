#include "link/payload.h"
#include "base/bits.h"
#include "base/object.h"
#include "link/records.h"

#include <mclab/adc_joint.h>

static const mclab_parameter parameters[] = {
    {"code", "RATE", "the rate of the K = 7 code; a frame is one codeword", MCLAB_PARAMETER_WORD,
     CONFIG_FIELD, .choices = "none 1/2 2/3 3/4 5/6 7/8"},
    {"soft_bits", "B", "the resolution of the decoder's input", MCLAB_PARAMETER_WHOLE, CONFIG_FIELD,
     .low = 1, .high = 8, .by_default = 8, .needs = "code"},
};

static bool is_coded(const chain_setup *setup)
{
    return setup->config->code != NULL;
}

const chain_entry mclab_entry_code = {
    {"code", "code", "code", .in_streams = false},
    .absence = "an uncoded link",
    .place = PLACE_MODULATOR,
    PARAMETERS(parameters),
    .is_on = is_coded,
};

static bool init_code(link_payload *self, const mclab_link_config *config, mclab_error *error)
{
    mclab_code code;
    if (!mclab_code_init(&code, config->code, false, error) ||
        !(self->codec =
              mclab_coded_qam_create(&self->qam, &code, self->n_data, config->soft_bits, error)))
        return false;
    self->n_bits = mclab_coded_qam_bits(self->codec);
    self->information = mclab_alloc(self->n_bits, 1, error);
    self->decoded = mclab_alloc(self->n_bits, 1, error);
    return self->information && self->decoded;
}

bool mclab_payload_init(link_payload *self, const mclab_link_config *config,
                        const link_frame *frame, mclab_error *error)
{
    if (!mclab_qam_init(&self->qam, config->qam ? config->qam : "", error))
        return false;
    self->random = mclab_random_stream(config->seed, MCLAB_RANDOM_DATA, 0);
    self->n_lead = frame->n_lead * frame->carriers.n_active;
    self->n_data = frame->n_payload;
    self->n_bits = self->n_data * mclab_qam_bits(&self->qam);
    self->sent =
        mclab_alloc(frame->n_symbols * frame->carriers.n_active, sizeof *self->sent, error);
    self->decided = mclab_alloc(self->n_data, sizeof *self->decided, error);
    return self->sent && self->decided && (!config->code || init_code(self, config, error));
}

void mclab_payload_release(link_payload *self)
{
    mclab_free(self->sent);
    mclab_free(self->decided);
    mclab_coded_qam_destroy(self->codec);
    mclab_free(self->information);
    mclab_free(self->decoded);
}

void mclab_payload_send(link_payload *self, link_frame *frame)
{
    const size_t n = frame->n_symbols * frame->carriers.n_active;
    self->random.stream = frame->number;
    mclab_random_words(&self->random, 0, (n + 1) / 2, (uint32_t *)self->sent);
    if (self->codec) {
        const size_t n_words = (self->n_bits + 31) / 32;
        mclab_random_words(&self->random, MCLAB_LINK_MAX_FRAME, n_words, (uint32_t *)self->decoded);
        for (size_t i = 0; i < 4 * n_words; i++)
            unpack_byte(self->decoded[i], self->information + 8 * i);
        mclab_coded_qam_encode(self->codec, self->information, self->sent + self->n_lead);
    }
    mclab_qam_map(&self->qam, self->sent, n, frame->points);
    for (size_t s = frame->n_lead - frame->n_training; s < frame->n_lead; s++)
        mclab_training_symbol(frame->carriers.n_active,
                              frame->points + s * frame->carriers.n_active);
}

/* Written so that the compiler can vectorize it without a population-count instruction. */
static void count_wrong(const uint16_t *a, const uint16_t *b, size_t n, unsigned bits_per_label,
                        uint32_t *bits, uint32_t *labels)
{
    const uint16_t mask = (uint16_t)((1U << bits_per_label) - 1);
    enum { RUN = 4096 }; /* few enough for 16-bit sums */
    for (size_t first = 0; first < n; first += RUN) {
        uint16_t wrong_bits = 0, wrong_labels = 0;
        for (size_t i = first; i < mclab_min(n, first + RUN); i++) {
            uint16_t x = (a[i] ^ b[i]) & mask;
            wrong_labels = (uint16_t)(wrong_labels + (x != 0));
            x = (uint16_t)(x - (x >> 1 & 0x5555));
            x = (uint16_t)((x & 0x3333) + (x >> 2 & 0x3333));
            wrong_bits = (uint16_t)(wrong_bits + ((uint16_t)(x * 0x1111) >> 12));
        }
        *bits += wrong_bits;
        *labels += wrong_labels;
    }
}

void mclab_payload_count(link_payload *self, const link_frame *frame, mclab_link_counts *counts)
{
    uint32_t errors = 0, symbol_errors = 0;
    mclab_qam_slice(&self->qam, frame->points + self->n_lead, self->n_data, self->decided);
    count_wrong(self->sent + self->n_lead, self->decided, self->n_data, mclab_qam_bits(&self->qam),
                &errors, &symbol_errors);

    if (self->codec) {
        mclab_coded_qam_decode(self->codec, frame->points + self->n_lead,
                               frame->has_gains ? frame->weights : NULL, self->decoded);
        errors = count_differences(self->information, self->decoded, self->n_bits);
    }

    count_frame(counts, self->n_bits, errors, self->n_data, symbol_errors);
}
