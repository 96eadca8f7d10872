package dev.silt.bench.soak;

import dev.silt.bench.peer.Answer;
import dev.silt.bench.scale.OrderFeed;
import java.io.IOException;
import java.util.List;
import java.util.stream.LongStream;

/**
 * Two endless streams that keep their tables at one size, and whose every moment follows from its greatest number.
 * Step n overwrites a scattered row of {@code scattered} with n; it adds row n to {@code sliding}, and deletes an old one.
 */
final class Changes {
    static final List<String> TABLES = List.of("scattered", "sliding");
    static final int EVENTS_PER_STEP = 3;
    static final int KINDS = 16;

    /** A prime above any table's size, so that the steps of one round meet each row once. */
    private static final long STRIDE = 1_000_000_007L;

    private final OrderFeed feed;
    private final int rows;
    private volatile long begun;

    Changes(OrderFeed feed, int rows) {
        this.feed = feed;
        this.rows = rows;
    }

    static String define(String table) {
        return """
                CREATE TABLE %1$s (id BIGINT PRIMARY KEY, step BIGINT NOT NULL, kind INTEGER NOT NULL, note VARCHAR);
                CREATE SOURCE %1$s INTO %1$s WITH (topic = '%1$s', format = 'json')""".formatted(table);
    }

    static String summary(String table) {
        return """
                SELECT max(step), count(*), min(step), sum(step), count(DISTINCT id),
                  count(*) FILTER (WHERE note <> 'note of step ' || step OR kind <> step %% %d) FROM %s""".formatted(KINDS, table);
    }

    int rows() {
        return rows;
    }

    /** No step from this one on has been sent. */
    long begun() {
        return begun;
    }

    /** For one thread. */
    void sendUpTo(long end) throws IOException {
        long from = begun;
        begun = end;
        feed.send("scattered", LongStream.range(from, end).mapToObj(step -> row(step % rows * STRIDE % rows, step)));
        feed.send("sliding", LongStream.range(from, end).boxed().mapMulti((step, events) -> {
            if (step >= rows) {
                events.accept("{\"id\":" + (step - rows) + ",\"__deleted\":true}");
            }
            events.accept(row(step, step));
        }));
    }

    /** The {@link #summary} of a table that has the last {@code count} steps up to this one. */
    static Answer expectedSummary(long last, long count) {
        long first = last - count + 1;
        return new Answer(List.of(List.of(last, count, first, (first + last) * count / 2, count, 0L)));
    }

    private static String row(long id, long step) {
        return "{\"id\":" + id + ",\"step\":" + step + ",\"kind\":" + step % KINDS + ",\"note\":\"note of step " + step
                + "\"}";
    }
}
