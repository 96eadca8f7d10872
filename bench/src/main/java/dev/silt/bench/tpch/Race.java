package dev.silt.bench.tpch;

import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.Answer;
import dev.silt.bench.peer.Peer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;

/**
 * Times queries on several systems, and checks the answer of every run against the first system's. A round runs each
 * query on all systems back to back, in a shuffled order, so that a slow moment of the machine hits them alike.
 */
public final class Race {
    private record Entry(String system, Query query) {}

    private final Map<String, Peer> systems;
    private final List<Query> queries;
    private final Map<Query, Answer> expected = new HashMap<>();
    private final Map<Entry, Double> firstMillis = new HashMap<>();
    private final Map<Entry, List<Double>> millis = new HashMap<>();
    private final Map<Entry, String> failures = new LinkedHashMap<>();
    private final Map<Entry, String> differences = new LinkedHashMap<>();
    private final Random random = new Random(1);

    public Race(Map<String, Peer> systems, List<Query> queries) {
        this.systems = systems;
        this.queries = queries;
    }

    /** Runs every query for the first time, one system after the other, and then the untimed rounds. */
    public void warmUp(int rounds) throws InterruptedException {
        for (String system : systems.keySet()) {
            settle();
            for (Query query : queries) {
                firstMillis.put(new Entry(system, query), run(new Entry(system, query)));
            }
        }
        for (int round = 0; round < rounds; round++) {
            round();
        }
        millis.clear();
    }

    public void measure(int rounds) throws InterruptedException {
        for (int round = 0; round < rounds; round++) {
            settle();
            round();
        }
    }

    /** Like the other figures, NaN if the system did not run or failed. */
    public double firstMillis(String system, Query query) {
        return firstMillis.getOrDefault(new Entry(system, query), Double.NaN);
    }

    public double medianMillis(String system, Query query) {
        Samples samples = new Samples();
        times(system, query).forEach(samples::add);
        return samples.median();
    }

    /** The median, over the rounds, of one system's time divided by another's in the same round. */
    public double ratio(String system, String baseline, Query query) {
        List<Double> times = times(system, query);
        List<Double> baselineTimes = times(baseline, query);
        Samples ratios = new Samples();
        for (int round = 0; round < Math.min(times.size(), baselineTimes.size()); round++) {
            ratios.add(times.get(round) / baselineTimes.get(round));
        }
        return ratios.median();
    }

    /** Prints the failures and differing answers of a system, and returns whether there were none. */
    public boolean reportProblems(String system) {
        boolean sound = true;
        for (Query query : queries) {
            Entry entry = new Entry(system, query);
            String problem = failures.getOrDefault(entry, differences.get(entry));
            if (problem != null) {
                String kind = failures.containsKey(entry) ? "FAILED" : "DIFFERENT ANSWER";
                System.out.printf("%s: %s on %s: %s%n", kind, query.name(), system, problem);
                sound = false;
            }
        }
        return sound;
    }

    private List<Double> times(String system, Query query) {
        Entry entry = new Entry(system, query);
        return failures.containsKey(entry) ? List.of() : millis.getOrDefault(entry, List.of());
    }

    private void round() {
        List<String> order = new ArrayList<>(systems.keySet());
        for (Query query : queries) {
            Collections.shuffle(order, random);
            for (String system : order) {
                Entry entry = new Entry(system, query);
                millis.computeIfAbsent(entry, key -> new ArrayList<>()).add(run(entry));
            }
        }
    }

    private double run(Entry entry) {
        if (failures.containsKey(entry)) {
            return Double.NaN;
        }
        Peer peer = Objects.requireNonNull(systems.get(entry.system()));
        try {
            long start = System.nanoTime();
            Answer answer = peer.query(entry.query().sql());
            double elapsed = Samples.millisSince(start);
            answer.differenceFrom(expected.computeIfAbsent(entry.query(), query -> answer))
                    .ifPresent(difference -> differences.putIfAbsent(entry, difference));
            return elapsed;
        } catch (IOException e) {
            failures.put(entry, String.valueOf(e.getMessage()));
            return Double.NaN;
        }
    }

    private void settle() throws InterruptedException {
        for (Peer peer : systems.values()) {
            peer.settle();
        }
    }
}
