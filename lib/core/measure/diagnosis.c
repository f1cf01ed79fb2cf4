#include "measure/diagnosis.h"
#include "base/bits.h"
#include "base/object.h"
#include "measure/lags.h"

#include <stdio.h>

enum {
    LARGEST_SYMBOL = 12, /* bits, in 4096-QAM */
    FARTHEST_MOVE = 7,   /* of a bit, in a reversed byte */
    /* A window's ends hold broken symbols, so they are not compared. */
    EDGE = LARGEST_SYMBOL,
    COMPARED = SEARCH_BITS - 2 * EDGE,
    /* A mistake is believed if undoing it mends this many bits more than it spoils. The mildest
     * touches 83, and chance does that to 83 unrelated bits once in 1e5. */
    LEAST_GAIN = 40,
};

/* What happened to each symbol of `size` bits. Its first half is the Gray code of I and its second
 * that of Q, each with the sign first. So a turn or a mirror only exchanges the halves and inverts
 * signs. */
typedef struct {
    mclab_ber_fault fault;
    unsigned size;
    unsigned signs; /* inverted: 1 for the first half's, 2 for the second's */
    unsigned start; /* of the first whole symbol in the window */
} mistake;

enum { MAX_MISTAKES = 256 };

/* The first is no mistake at all. */
static size_t list_mistakes(mistake list[MAX_MISTAKES])
{
    size_t n = 0;
    list[n++] = (mistake){MCLAB_FAULT_NONE, 1, 0, 0};
    list[n++] = (mistake){MCLAB_FAULT_INVERTED, 1, 1, 0};
    for (unsigned size = 2; size <= LARGEST_SYMBOL; size++)
        for (unsigned start = 0; start < size; start++) {
            if (size % 2 == 0 || 2 * size <= LARGEST_SYMBOL) /* a whole symbol, or one rail */
                list[n++] = (mistake){MCLAB_FAULT_SIGNS, size, 1, start};
            for (unsigned signs = 0; size % 2 == 0 && signs < 4; signs++)
                list[n++] =
                    (mistake){signs == 1 || signs == 2 ? MCLAB_FAULT_TURNED : MCLAB_FAULT_SWAPPED,
                              size, signs, start};
            if (size == 8)
                list[n++] = (mistake){MCLAB_FAULT_BIT_ORDER, size, 0, start};
        }
    return n;
}

static void undo(mistake made, const uint8_t *restrict window, uint8_t *restrict mended)
{
    const unsigned size = made.size, half = size / 2;
    const bool exchanged = made.fault == MCLAB_FAULT_TURNED || made.fault == MCLAB_FAULT_SWAPPED;
    memcpy(mended, window, SEARCH_BITS);
    for (unsigned place = 0; place < size; place++) {
        const unsigned from = made.fault == MCLAB_FAULT_BIT_ORDER ? size - 1 - place
                              : exchanged                         ? (place + half) % size
                                                                  : place;
        const bool flip = (place == 0 && made.signs & 1) || (place == half && made.signs & 2);
        for (size_t at = made.start; (flip || from != place) && at + size <= SEARCH_BITS;
             at += size)
            mended[at + place] = window[at + from] ^ flip;
    }
}

/* `expected` may be out of step by as much as a mistake moves a bit. */
static unsigned fewest_errors(const uint8_t *window, const uint8_t *expected)
{
    unsigned fewest = COMPARED;
    for (int shift = -FARTHEST_MOVE; shift <= FARTHEST_MOVE; shift++) {
        const unsigned errors = count_differences(window + EDGE, expected + EDGE + shift, COMPARED);
        fewest = errors < fewest ? errors : fewest;
    }
    return fewest;
}

static unsigned count_ones(const uint8_t *window)
{
    unsigned ones = 0;
    for (size_t i = 0; i < SEARCH_BITS; i++)
        ones += window[i];
    return ones;
}

/* Returns false if the window does not resemble the expected bits under any mistake, or none. */
static bool explain(const uint8_t *window, const uint8_t *expected, finding *found)
{
    mistake list[MAX_MISTAKES];
    const size_t n = list_mistakes(list);
    const unsigned plain = fewest_errors(window, expected);
    unsigned fewest = plain;
    *found = (finding){MCLAB_FAULT_NONE, 0};
    for (size_t i = 1; i < n && fewest >= LEAST_GAIN; i++) {
        uint8_t mended[SEARCH_BITS];
        undo(list[i], window, mended);
        const unsigned errors = fewest_errors(mended, expected);
        if (errors < fewest && errors + LEAST_GAIN <= plain && !is_doubtful(errors, COMPARED)) {
            fewest = errors;
            *found = (finding){list[i].fault, list[i].size};
        }
    }
    return !is_doubtful(fewest, COMPARED);
}

/* The delay at which the streams are most related. Even and odd bits are judged apart, since one
 * kind may be inverted and cancel the other. */
static ptrdiff_t most_related_delay(const aligner *bits)
{
    const ptrdiff_t reach = (ptrdiff_t)mclab_aligner_reach(bits);
    ptrdiff_t best = 0;
    int most = 0;
    for (ptrdiff_t delay = -reach; delay <= reach; delay++) {
        const uint8_t *a = received_window(bits, delay), *b = reference_window(bits, delay);
        uint8_t lanes[16] = {0}; /* each sums 64 bits */
        for (size_t i = 0; i < SEARCH_BITS; i += sizeof lanes)
            for (size_t lane = 0; lane < sizeof lanes; lane++)
                lanes[lane] += a[i + lane] ^ b[i + lane];
        int excess[2] = {-SEARCH_BITS / 4, -SEARCH_BITS / 4};
        for (size_t lane = 0; lane < sizeof lanes; lane++)
            excess[lane % 2] += lanes[lane];
        const int related = excess[0] * excess[0] + excess[1] * excess[1];
        if (related > most) {
            most = related;
            best = delay;
        }
    }
    return best;
}

static finding against_stream(const aligner *bits)
{
    finding found;
    if (explain(received_window(bits, bits->delay), reference_window(bits, bits->delay), &found) &&
        !found.fault)
        return found;
    const ptrdiff_t delay = most_related_delay(bits);
    explain(received_window(bits, delay), reference_window(bits, delay), &found);
    return found;
}

/* How many bits break the pattern's recurrence: half of them in any other data. This needs no
 * alignment. */
static unsigned broken_checks(const mclab_prbs *pattern, const uint8_t *window)
{
    enum { FIRST = 32, CHECKS = SEARCH_BITS - FIRST };
    uint8_t predicted[CHECKS] = {0};
    for (uint32_t lags = lags_of(pattern); lags; lags &= lags - 1) {
        const uint8_t *earlier = window + FIRST - 1 - __builtin_ctz(lags);
        for (size_t i = 0; i < CHECKS; i++)
            predicted[i] ^= earlier[i];
    }
    return count_differences(predicted, window + FIRST, CHECKS);
}

/* `after` is the generator at the window's end. */
static bool explain_by_pattern(const uint8_t *window, mclab_prbs after, finding *found)
{
    const uint64_t period = (1ULL << after.order) - 1;
    uint8_t expected[SEARCH_BITS];
    mclab_prbs_skip(&after, period - SEARCH_BITS % period);
    mclab_prbs_bits(&after, SEARCH_BITS, expected);
    return explain(window, expected, found);
}

static finding against_pattern(const aligner *bits, const known_pattern known[N_KNOWN_PATTERNS])
{
    const uint8_t *window = received_window(bits, 0);
    finding found;
    if (explain_by_pattern(window, bits->prbs, &found))
        return found;

    mistake list[MAX_MISTAKES], likeliest = {0};
    uint8_t mended[SEARCH_BITS];
    unsigned fewest = SEARCH_BITS;
    for (size_t i = 0, n = list_mistakes(list); i < n; i++) {
        undo(list[i], window, mended);
        const unsigned broken = broken_checks(&bits->prbs, mended);
        if (broken < fewest) {
            fewest = broken;
            likeliest = list[i];
        }
    }
    const known_pattern *other = NULL;
    for (size_t i = 0; i < N_KNOWN_PATTERNS; i++) {
        const unsigned broken = broken_checks(&known[i].generator, window);
        if (broken < fewest) {
            fewest = broken;
            other = known + i;
        }
    }
    mclab_prbs pattern = other ? other->generator : bits->prbs;
    undo(likeliest, window, mended);
    if (!mclab_find_pattern(&pattern, other ? window : mended))
        return (finding){MCLAB_FAULT_NONE, 0};
    if (other)
        return (finding){MCLAB_FAULT_OTHER_PATTERN, other->number};
    explain_by_pattern(window, pattern, &found);
    return found;
}

finding mclab_diagnose(const aligner *bits, const known_pattern known[N_KNOWN_PATTERNS])
{
    /* Against data that are mostly one value, any periodic error would look like a mistake. */
    const unsigned sent = count_ones(reference_window(bits, bits->delay));
    if (!bits->prbs.order && (sent < SEARCH_BITS / 4 || sent > SEARCH_BITS * 3 / 4))
        return (finding){MCLAB_FAULT_NONE, 0};
    if (count_ones(received_window(bits, 0)) % SEARCH_BITS == 0)
        return (finding){MCLAB_FAULT_STUCK, 0};
    return bits->prbs.order ? against_pattern(bits, known) : against_stream(bits);
}

void mclab_list_known_patterns(known_pattern known[N_KNOWN_PATTERNS])
{
    enum { N_STANDARD = 6 };
    static const unsigned standard[N_STANDARD] = {7, 9, 11, 15, 23, 31};
    for (unsigned i = 0; i < N_KNOWN_PATTERNS; i++) {
        known[i].number = i < N_STANDARD ? standard[i] : MCLAB_PRBS_RANDOM + i - N_STANDARD;
        mclab_prbs_init(&known[i].generator, known[i].number, 0, NULL);
    }
}

void mclab_describe_finding(finding found, mclab_ber_diagnosis *diagnosis)
{
    /* A hint with a detail has it between its two parts. */
    static const struct {
        const char *name, *hint, *after_detail;
    } words[] = {
        [MCLAB_FAULT_NONE] = {"", "", NULL},
        [MCLAB_FAULT_NO_MATCH] = {"no_match",
                                  "The bits do not match the reference: they are other data, too "
                                  "far delayed, or over 30% wrong.",
                                  NULL},
        [MCLAB_FAULT_PACKED] = {"packed",
                                "The bytes hold several bits each, and the probe reads one. Unpack "
                                "them, or set the probe to packed.",
                                NULL},
        [MCLAB_FAULT_UNPACKED] = {"unpacked",
                                  "The bytes hold only one or two bits each, and the probe reads "
                                  "eight. Pack them, or set the probe to unpacked.",
                                  NULL},
        [MCLAB_FAULT_STUCK] = {"stuck", "All bits are the same. Is there a signal?", NULL},
        [MCLAB_FAULT_INVERTED] = {"inverted",
                                  "The bits are inverted, as when BPSK or QPSK is turned by 180 "
                                  "degrees. Resolve the phase with a known word.",
                                  NULL},
        [MCLAB_FAULT_SIGNS] = {"signs", "One bit in every ",
                               " is inverted: the constellation is mirrored (conjugated) or turned "
                               "by 180 degrees."},
        [MCLAB_FAULT_TURNED] = {"turned", "The constellation, of ",
                                " bits a point, is turned (rotated) by 90 degrees. Resolve the "
                                "phase with a known word."},
        [MCLAB_FAULT_SWAPPED] = {"swapped", "I and Q are swapped, in a constellation of ",
                                 " bits a point."},
        [MCLAB_FAULT_BIT_ORDER] = {"bit_order",
                                   "The bits of each byte are in reverse order. The first bit "
                                   "should be the highest.",
                                   NULL},
        [MCLAB_FAULT_OTHER_PATTERN] = {"other_pattern", "The bits are those of PRBS or pattern ",
                                       ": another transmitter's, or the probe's setting is wrong."},
    };
    *diagnosis = (mclab_ber_diagnosis){.fault = found.fault, .name = words[found.fault].name};
    if (words[found.fault].after_detail)
        (void)snprintf(diagnosis->hint, sizeof diagnosis->hint, "%s%u%s", words[found.fault].hint,
                       found.detail, words[found.fault].after_detail);
    else
        (void)snprintf(diagnosis->hint, sizeof diagnosis->hint, "%s", words[found.fault].hint);
}
