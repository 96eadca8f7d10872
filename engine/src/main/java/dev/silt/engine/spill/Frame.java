package dev.silt.engine.spill;

/**
 * Where one batch of rows lies in a spill file. Files never outlive their query, so this index stays in memory.
 *
 * @param memoryBytes what the rows take when they are decoded
 */
record Frame(long position, int length, int checksum, int rows, long memoryBytes) {}
