package dev.silt.server.promise;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;

/** What was put into the folder of format 1. Like the folder, these formulas never change. */
public final class Format1Rows {
    private static final List<String> WORDS = List.of("kettle", "lantern", "compass", "blanket", "saddle", "anchor");

    private Format1Rows() {}

    /** A row of every type, after so many updates. Each column is NULL in one row of 17. */
    public static List<Object> kinds(long id, int updates) {
        long seed = id * 7919 + updates * 104_729L - 500_000;
        List<Object> row = new ArrayList<>(Arrays.asList(
                id,
                seed % 2 == 0,
                seed % 32_768,
                seed * 1000,
                seed * 1_000_000_007L,
                (double) (seed / 7f),
                id == 5 ? Double.NaN : id == 6 ? Double.NEGATIVE_INFINITY : (double) seed / 3,
                (double) seed / 100,
                BigDecimal.valueOf(seed, 2),
                new BigDecimal(BigInteger.valueOf(seed).shiftLeft(90), 10),
                BigDecimal.valueOf(seed, 4),
                id == 7 ? "" : "Zoë 雪 " + seed,
                ("\0" + seed + "\n").getBytes(UTF_8),
                LocalDate.ofEpochDay(seed % 40_000),
                LocalTime.ofNanoOfDay(Math.floorMod(seed * 50_021, 86_400_000_000L) * 1000),
                LocalDateTime.of(2000, 1, 1, 0, 0).plusSeconds(seed * 1000).plusNanos(id * 1000),
                Instant.ofEpochSecond(seed * 1000, id * 1000),
                new UUID(seed * 0x9E3779B97F4A7C15L, ~seed),
                "{\"seed\": " + seed + "}"));
        for (int column = 1; column < row.size(); column++) {
            if ((id + column + updates) % 17 == 0) {
                row.set(column, null);
            }
        }
        return row;
    }

    /** Integers that suit each codec in turn, and a column without a value. */
    public static List<Object> numbers(long id, int updates) {
        long noise = new Random(id * id).nextInt(4);
        return Arrays.asList(
                id * 10 + noise,
                42L,
                id / 1000 * 77_777 + updates,
                noise,
                id % 997 == 0 ? 1L << 50 | id : noise,
                List.of(-1L << 60, 3L, 1L << 33, 1L << 61).get((int) noise),
                null);
    }

    /** Strings that suit each codec in turn. */
    public static List<Object> texts(long id) {
        Random random = new Random(id * id);
        byte[] noise = new byte[8];
        random.nextBytes(noise);
        return List.of(
                id,
                word(random),
                noise,
                word(random) + " " + word(random) + " " + word(random) + " " + id,
                id + " was carried over the pass by the first caravan of the spring, and sold at the gate. ".repeat(6));
    }

    private static String word(Random random) {
        return WORDS.get(random.nextInt(WORDS.size()));
    }
}
