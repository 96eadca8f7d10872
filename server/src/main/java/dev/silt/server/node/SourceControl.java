package dev.silt.server.node;

import dev.silt.ingest.Sources;
import dev.silt.sql.spi.SourceCommands;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lets SQL steer the sources, though neither module knows the other. */
public record SourceControl(Sources sources) implements SourceCommands {
    @Override
    public boolean exists(String name) {
        return sources.exists(name);
    }

    @Override
    public void create(String name, @Nullable String table, Map<String, String> options) {
        sources.create(name, table, options);
    }

    @Override
    public void drop(String name) {
        sources.drop(name);
    }

    @Override
    public void pause(String name) {
        sources.pause(name);
    }

    @Override
    public void resume(String name) {
        sources.resume(name);
    }

    @Override
    public void reset(String name, String position) {
        sources.reset(name, position);
    }

    @Override
    public long retryDeadLetters(String name) {
        return sources.retryDeadLetters(name);
    }

    @Override
    public List<String> feeding(String table) {
        return sources.feeding(table);
    }
}
