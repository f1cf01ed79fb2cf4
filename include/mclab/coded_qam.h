/* Bit-interleaved coded modulation (Poggioni sec. II-C): one terminated codeword fills a block of
 * constellation points, usually the active carriers of several OFDM symbols.
 *
 * The bit interleaver puts neighbouring bits on different points and on different bits of a label.
 * The symbol interleaver is a fixed pseudorandom permutation of the block. */
#ifndef MCLAB_CODED_QAM_H
#define MCLAB_CODED_QAM_H

#include <mclab/code.h>
#include <mclab/qam.h>

MCLAB_BEGIN_DECLS

typedef struct mclab_coded_qam mclab_coded_qam;

/* Makes an encoder and decoder for blocks of n_points points, or returns NULL. soft_bits is as for
 * mclab_viterbi_create(). */
MCLAB_API mclab_coded_qam *mclab_coded_qam_create(const mclab_qam *qam, const mclab_code *code,
                                                  size_t n_points, unsigned soft_bits,
                                                  mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_coded_qam_destroy(mclab_coded_qam *self);

/* The information bits in a block. */
MCLAB_API size_t mclab_coded_qam_bits(const mclab_coded_qam *self);

/* Encodes mclab_coded_qam_bits() bits, one to a byte. Writes a label for each point, for
 * mclab_qam_map(). */
MCLAB_API void mclab_coded_qam_encode(mclab_coded_qam *self, const uint8_t *bits, uint16_t *labels);

/* Decodes a block into bits, one to a byte. Reads equalized points, and the weight of each from
 * mclab_one_tap_equalize(), or NULL. */
MCLAB_API void mclab_coded_qam_decode(mclab_coded_qam *self, const mclab_cf32 *points,
                                      const float *weights, uint8_t *bits);

MCLAB_END_DECLS
#endif
