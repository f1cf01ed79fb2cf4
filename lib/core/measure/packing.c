#include <mclab/packing.h>

/* Of the 127 neighbours, about 32 count below with two random bits in a byte, and 64 with eight. */
enum { ENOUGH = 8 };

bool mclab_looks_packed(const uint8_t *bytes)
{
    int unseen = 0; /* changes that the lowest bit does not show */
    for (size_t i = 1; i < MCLAB_PACKING_SAMPLE; i++) {
        const uint8_t change = bytes[i] ^ bytes[i - 1];
        unseen += (change != 0) & (change % 2 == 0);
    }
    return unseen >= ENOUGH;
}

bool mclab_looks_unpacked(const uint8_t *bytes)
{
    int used = bytes[0], changes = 0;
    for (size_t i = 1; i < MCLAB_PACKING_SAMPLE; i++) {
        used |= bytes[i];
        changes += bytes[i] != bytes[i - 1];
    }
    return used < 4 && changes >= 4 * ENOUGH;
}
