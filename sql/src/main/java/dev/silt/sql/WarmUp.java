package dev.silt.sql;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.simd.SimdWarmUp;
import dev.silt.sql.parse.ScriptParser;
import dev.silt.sql.parse.ScriptStatement;
import dev.silt.sql.spi.ResultConsumer;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Makes a small web shop, leaves changes pending in it, and runs queries of many shapes over it. */
final class WarmUp {
    private static final int ROUNDS = 3;

    private WarmUp() {}

    static void run(Session session, BooleanSupplier stop) {
        if (!SimdWarmUp.run(stop)) {
            return;
        }
        List<ScriptStatement> statements = new ArrayList<>(read("warm-up-data.sql"));
        Collections.nCopies(ROUNDS, read("warm-up-queries.sql")).forEach(statements::addAll);
        for (ScriptStatement statement : statements) {
            if (stop.getAsBoolean()) {
                return;
            }
            session.execute(statement.text(), List.of(), null, ResultConsumer.DISCARD);
        }
        // Again, since a busy compiler drops the requests for code that has stopped running.
        SimdWarmUp.run(stop);
    }

    private static List<ScriptStatement> read(String resource) {
        try (InputStream stream = requireNonNull(WarmUp.class.getResourceAsStream(resource))) {
            return ScriptParser.parse(new String(stream.readAllBytes(), StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
