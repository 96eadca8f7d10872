package dev.silt.engine.codec;

/** How a block's values are compressed. */
public enum Codec {
    CONSTANT,
    RLE,
    FOR,
    PFOR,
    PFOR_DELTA,
    DICTIONARY,
    PLAIN,
    SYMBOLS,
    LZ4
}
