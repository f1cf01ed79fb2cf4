/* Finds out why a stream does not match its reference, by undoing each usual mistake in turn. */
#ifndef MCLAB_MEASURE_DIAGNOSIS_H
#define MCLAB_MEASURE_DIAGNOSIS_H

#include "measure/aligner.h"

/* The mildest mistake, a mirrored 4096-QAM, spoils one bit in 12. */
static inline bool is_suspect(size_t errors, size_t bits)
{
    return 16 * errors >= bits;
}

typedef struct {
    mclab_ber_fault fault;
    unsigned detail; /* the bits in a symbol, or the number of the other pattern */
} finding;

/* The six standard patterns, and the first 16 random ones. */
enum { N_KNOWN_PATTERNS = 22 };

typedef struct {
    unsigned number;
    mclab_prbs generator;
} known_pattern;

/* Lists the patterns that a probe recognizes when it was set to another. */
void mclab_list_known_patterns(known_pattern known[N_KNOWN_PATTERNS]);

/* Judges the last SEARCH_BITS bits. It takes about a millisecond. */
finding mclab_diagnose(const aligner *bits, const known_pattern known[N_KNOWN_PATTERNS]);

/* Puts a finding into words. */
void mclab_describe_finding(finding found, mclab_ber_diagnosis *diagnosis);

#endif
