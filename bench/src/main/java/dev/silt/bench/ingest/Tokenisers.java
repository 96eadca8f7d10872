package dev.silt.bench.ingest;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import dev.silt.bench.measure.Samples;
import dev.silt.ingest.json.JsonReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** One thread that consumes a topic, walks each value's JSON, and keeps nothing. The results are events per second. */
final class Tokenisers {
    private interface Walk {
        void accept(ByteBuffer value) throws IOException;
    }

    private Tokenisers() {}

    static double withJackson(ChangeLog log) throws IOException {
        JsonFactory factory = new JsonFactory();
        return consume(log, value -> {
            try (JsonParser parser =
                    factory.createParser(value.array(), value.arrayOffset() + value.position(), value.remaining())) {
                parser.nextToken();
                parser.skipChildren();
            }
        });
    }

    static double withSiltsReader(ChangeLog log) throws IOException {
        JsonReader reader = new JsonReader();
        return consume(log, value -> {
            reader.reset(value);
            reader.skipValue();
        });
    }

    private static double consume(ChangeLog log, Walk walk) throws IOException {
        try (Consumer<ByteBuffer, ByteBuffer> consumer = log.consumer(log.plain())) {
            long start = 0;
            for (long count = 0; count < log.plain().events(); ) {
                for (ConsumerRecord<ByteBuffer, ByteBuffer> record : consumer.poll(Duration.ofMillis(100))) {
                    start = count++ == 0 ? System.nanoTime() : start;
                    walk.accept(record.value());
                }
            }
            return 1000 * (double) log.plain().events() / Samples.millisSince(start);
        }
    }
}
