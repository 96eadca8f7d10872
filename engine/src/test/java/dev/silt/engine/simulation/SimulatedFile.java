package dev.silt.engine.simulation;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;

/** A file's bytes as the system returns them, and as the disk holds them. */
final class SimulatedFile {
    private static final int SECTOR_BYTES = 64;

    byte[] bytes = {};
    int length;

    private byte[] synced = {};
    /** Bytes that the system gave up on when a sync failed, as Linux does. It returns them, and never writes them. */
    private final BitSet dropped = new BitSet();
    /** The greatest length since the last sync. A truncation is no more durable than a write. */
    private int longest;

    void write(int position, byte[] source, int offset, int count) {
        if (position + count > bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * (position + count));
        }
        System.arraycopy(source, offset, bytes, position, count);
        dropped.clear(position, position + count);
        length = Math.max(length, position + count);
        longest = Math.max(longest, length);
    }

    /** What a sync that begins now makes durable. */
    byte[] writable() {
        return writable(length);
    }

    void synced(byte[] written) {
        synced = written;
        longest = length;
    }

    void failSync() {
        dropped.set(Math.min(synced.length, length), length);
    }

    SimulatedFile afterPowerCut(Random random) {
        SimulatedFile survivor = new SimulatedFile();
        byte[] left = survivingBytes(random);
        survivor.write(0, left, 0, left.length);
        survivor.synced(left);
        return survivor;
    }

    private byte[] writable(int count) {
        byte[] written = Arrays.copyOf(bytes, count);
        dropped.stream().filter(position -> position < count).forEach(position -> written[position] = 0);
        return written;
    }

    private byte[] survivingBytes(Random random) {
        int end = random.nextInt(3) == 0 ? longest : length;
        if (end <= synced.length) {
            return random.nextBoolean() ? synced : writable(end);
        }
        byte[] left = writable(random.nextBoolean() ? end : random.nextInt(synced.length, end));
        if (left.length > synced.length && random.nextBoolean()) {
            // Sectors reach the disk in any order, so a hole may lie before intact bytes.
            int hole = random.nextInt(synced.length, left.length);
            Arrays.fill(left, hole, Math.min(left.length, hole + SECTOR_BYTES), (byte) 0);
        }
        return left;
    }
}
