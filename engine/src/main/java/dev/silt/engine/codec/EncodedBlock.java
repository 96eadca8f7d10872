package dev.silt.engine.codec;

/** A block's bytes, without padding, and its statistics. */
@SuppressWarnings("ArrayRecordComponent") // It only hands the bytes over, and is never compared.
public record EncodedBlock(byte[] bytes, BlockStatistics statistics) {}
