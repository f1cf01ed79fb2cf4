id: mclab_awgn
label: AWGN
category: '[mclab]/Channel'
flags: [python]

parameters:
-   id: ebn0_db
    label: Eb/N0 (dB)
    dtype: real
    default: '10'
-   id: bits_per_symbol
    label: Bits per Symbol
    dtype: real
    default: '4'
-   id: symbol_energy
    label: Symbol Energy
    dtype: real
    default: '1'
    hide: part
-   id: seed
    label: Seed
    dtype: int
    default: '0'
    hide: part
-   id: occupancy
    label: Occupancy
    dtype: real
    default: '1'
    hide: ${ 'part' if symbol_energy else 'none' }

inputs:
-   domain: stream
    dtype: complex
-   domain: message
    id: set
    optional: true

outputs:
-   domain: stream
    dtype: complex

asserts:
- ${ -100 <= ebn0_db <= 300 }
- ${ 0.001 <= bits_per_symbol <= 64 }
- ${ symbol_energy == 0 or 1e-24 <= symbol_energy <= 1e24 }
- ${ 1e-6 <= occupancy <= 1 }
- ${ seed >= 0 }

templates:
    imports: from gnuradio import mclab
    make: mclab.awgn(${ebn0_db}, ${bits_per_symbol}, ${symbol_energy}, ${seed}, ${occupancy})
    callbacks:
    - set_ebn0_db(${ebn0_db})
    - set_bits_per_symbol(${bits_per_symbol})
    - set_symbol_energy(${symbol_energy})
    - set_occupancy(${occupancy})

documentation: |-
    Adds white Gaussian noise with the power Symbol Energy / (Bits per Symbol * Eb/N0). That
    holds for OFDM whatever the prefix and the active carriers. Every sample is drawn afresh,
    and the tails are true out to 7.8 standard deviations.

    Bits per Symbol: information bits per constellation point, so the code rate is included.

    Symbol Energy: 1 for this module's constellations and channels. The block warns once if its
    input is 6 dB stronger or 12 dB weaker than that implies. For any other signal enter 0: the
    energy is then the input's measured power, without the gaps between bursts, over Occupancy.
    After a fading channel state the energy, or the noise will follow slow fades.

    Occupancy: the share of the band that the signal fills. For OFDM it is the active carriers
    over the FFT size, and for a single carrier 1 over the samples per symbol.

    Seed: fixes the noise. Give each block its own.

file_format: 1
