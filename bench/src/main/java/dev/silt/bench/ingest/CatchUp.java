package dev.silt.bench.ingest;

import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.MetricsPage;
import dev.silt.bench.peer.SiltServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A cold server applies a whole topic, timed from CREATE SOURCE until the last event is durable and visible. */
final class CatchUp {
    private static final int POLL_MILLIS = 100;
    private static final int POLLS_PER_WINDOW = 10;

    /**
     * Rates are in events per second.
     *
     * @param whileCheckpointing in the seconds in which a checkpoint did any work; NaN if there were none
     * @param betweenCheckpoints in the other seconds. Both leave out the first tenth of the events, as warm-up
     */
    record Result(
            double overall,
            double whileCheckpointing,
            double betweenCheckpoints,
            double checkpointSeconds,
            double heldBackSeconds) {}

    private record Sample(double seconds, double events, double checkpointSeconds) {}

    private CatchUp() {}

    static Result run(ChangeLog log, ChangeLog.Topic topic, LoadedServer.Settings settings, @Nullable Path profile)
            throws IOException, InterruptedException {
        try (LoadedServer loaded = new LoadedServer(log, settings)) {
            SiltServer server = loaded.server();
            if (profile != null) {
                server.startProfile();
            }
            List<Sample> samples = new ArrayList<>();
            long start = System.nanoTime();
            loaded.follow(topic.name());
            MetricsPage page;
            do {
                Thread.sleep(POLL_MILLIS);
                page = server.metrics();
                if (page.text().contains("state=\"stopped\"} 1")) {
                    throw new IOException(
                            "the source stopped: " + server.query("SELECT last_error FROM system.sources"));
                }
                samples.add(new Sample(
                        Samples.millisSince(start) / 1000,
                        page.sum("silt_ingest_records_total"),
                        page.sum("silt_checkpoint_rewrite_duration_seconds_sum")
                                + page.sum("silt_checkpoint_log_cut_duration_seconds_sum")));
            } while (samples.getLast().events < (double) topic.events());
            if (profile != null) {
                System.err.println(server.stopProfile(profile));
            }
            log.check(server, topic);
            Sample last = samples.getLast();
            return new Result(
                    last.events / last.seconds,
                    rate(samples, true),
                    rate(samples, false),
                    last.checkpointSeconds,
                    page.sum("silt_ingest_backpressure_seconds_total"));
        }
    }

    private static double rate(List<Sample> samples, boolean checkpointing) {
        double events = 0;
        double seconds = 0;
        for (int end = POLLS_PER_WINDOW; end < samples.size(); end += POLLS_PER_WINDOW) {
            Sample from = samples.get(end - POLLS_PER_WINDOW);
            Sample to = samples.get(end);
            if (from.events >= samples.getLast().events / 10
                    && checkpointing == (to.checkpointSeconds > from.checkpointSeconds)) {
                events += to.events - from.events;
                seconds += to.seconds - from.seconds;
            }
        }
        return events / seconds;
    }
}
