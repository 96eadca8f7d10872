package dev.silt.engine.simd;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;

/** Squeezes the zero bytes out of words. Callers keep a scalar way to the same result, for most CPUs. */
public final class Compaction {
    /** Words that are handled at once. */
    public static final int GROUP = 8;

    /** Without AVX-512 VBMI2 the JVM compresses bytes in slow Java code, and has no way to ask whether it does. */
    public static final boolean AVAILABLE = Simd.ENABLED && cpuCompressesBytes() && Loop.hasWideRegisters();

    private Compaction() {}

    /**
     * Writes the bytes that are not zero, and returns where they end. {@code out} has room for every byte.
     *
     * @param starts receives where each group's bytes begin
     * @param kept receives, for each group, a set bit per byte that was written
     */
    public static int dropZeros(long[] words, int groups, byte[] out, int position, int[] starts, long[] kept) {
        return Loop.dropZeros(words, groups, out, position, starts, kept);
    }

    private static boolean cpuCompressesBytes() {
        try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
            return lines.anyMatch(line -> line.contains(" avx512_vbmi2"));
        } catch (IOException | UncheckedIOException e) {
            return false;
        }
    }

    /** Apart, so that it is loaded only with the Vector API. */
    private static final class Loop {
        static boolean hasWideRegisters() {
            return ByteVector.SPECIES_PREFERRED == ByteVector.SPECIES_512;
        }

        static int dropZeros(long[] words, int groups, byte[] out, int start, int[] starts, long[] kept) {
            int position = start;
            for (int group = 0; group < groups; group++) {
                ByteVector bytes = LongVector.fromArray(LongVector.SPECIES_512, words, group * GROUP)
                        .reinterpretAsBytes();
                VectorMask<Byte> mask = bytes.compare(VectorOperators.NE, (byte) 0);
                bytes.compress(mask).intoArray(out, position);
                long bits = mask.toLong();
                starts[group] = position;
                kept[group] = bits;
                position += Long.bitCount(bits);
            }
            return position;
        }
    }
}
