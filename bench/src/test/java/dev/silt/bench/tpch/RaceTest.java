package dev.silt.bench.tpch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.bench.peer.Answer;
import dev.silt.bench.peer.Peer;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class RaceTest {
    @Test
    void checksEveryRunAndTimesNoFailure() throws InterruptedException {
        AtomicInteger runs = new AtomicInteger();
        Map<String, Peer> systems = new LinkedHashMap<>();
        systems.put("reference", sql -> answer(1));
        systems.put("right", sql -> answer(1));
        systems.put("wrong once", sql -> answer(runs.incrementAndGet() == 4 ? 2 : 1));
        systems.put("failing", sql -> {
            throw new IOException("refused");
        });
        Query query = new Query("one", Query.Suite.CUSTOM, "SELECT 1");
        Race race = new Race(systems, List.of(query));
        race.warmUp(1);
        race.measure(3);

        assertThat(systems.keySet()).filteredOn(race::reportProblems).containsExactly("reference", "right");
        assertThat(race.medianMillis("right", query)).isNotNaN();
        assertThat(race.ratio("failing", "reference", query)).isNaN();
    }

    @Test
    void hasEveryQueryAsOneStatement() throws IOException {
        List<Query> queries = Query.all(10);
        assertThat(queries)
                .filteredOn(query -> query.suite() == Query.Suite.DASHBOARD)
                .hasSize(20);
        assertThat(queries).hasSize(42).allMatch(query -> query.sql().matches("(?s)(SELECT|WITH)[^;]*"));
        assertThat(queries.get(10).sql()).contains("* 0.00001");
    }

    private static Answer answer(int value) {
        return new Answer(List.of(List.of(value)));
    }
}
