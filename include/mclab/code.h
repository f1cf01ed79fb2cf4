/* The K = 7 convolutional code with generators 171 and 133, punctured as in DVB-T, and its decoder.
 * A codeword ends with six zeros that return the encoder to its start. Bits are stored one to a
 * byte. */
#ifndef MCLAB_CODE_H
#define MCLAB_CODE_H

#include <mclab/simd.h>

MCLAB_BEGIN_DECLS

/* The decoder keeps 12 bytes for each information bit. */
enum { MCLAB_CODE_TAIL = 6, MCLAB_CODE_MAX_BITS = 1 << 24 };

/* A plain value without state. */
typedef struct {
    unsigned period; /* steps until the puncturing repeats; it sends period + 1 bits in that time */
    unsigned keep[2]; /* bit t is set if step t sends its first, or its second, output */
    bool swapped;     /* generator 133 comes first, as in 802.11 */
} mclab_code;

/* Describes a code, or returns false. `rate` is "1/2", "2/3", "3/4", "5/6" or "7/8". */
MCLAB_API bool mclab_code_init(mclab_code *self, const char *rate, bool swapped,
                               mclab_error *error);

/* The number of coded bits for so many information bits, with the tail. */
MCLAB_API size_t mclab_code_length(const mclab_code *self, size_t n_bits);

/* The most information bits that fit so many coded bits. */
MCLAB_API size_t mclab_code_capacity(const mclab_code *self, size_t n_coded);

/* Encodes n_bits bits and the tail into mclab_code_length() coded bits. */
MCLAB_API void mclab_code_encode(const mclab_code *self, const uint8_t *bits, size_t n_bits,
                                 uint8_t *coded);

/* A maximum-likelihood decoder. Every SIMD path gives the same bits. */
typedef struct mclab_viterbi mclab_viterbi;

/* Makes a decoder of up to max_bits information bits, or returns NULL. soft_bits, 1 to 8, is the
 * resolution to which a codeword's soft values are quantized. */
MCLAB_API mclab_viterbi *mclab_viterbi_create(size_t max_bits, unsigned soft_bits,
                                              mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_viterbi_destroy(mclab_viterbi *self);

/* Decodes a codeword into n_bits bits. Reads one soft value per coded bit, positive for a 1. Their
 * scale does not matter: the quantizer follows their mean size. A value that is not finite counts
 * as unknown. n_bits is at most max_bits. */
MCLAB_API void mclab_viterbi_decode(mclab_viterbi *self, const mclab_code *code, const float *soft,
                                    size_t n_bits, uint8_t *bits);

MCLAB_END_DECLS
#endif
