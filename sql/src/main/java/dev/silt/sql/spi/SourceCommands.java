package dev.silt.sql.spi;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What CREATE, ALTER and DROP SOURCE do. Each is durable on return, and fails with a {@code SiltException}. */
public interface SourceCommands {
    boolean exists(String name);

    /** The names of the options are in lower case. */
    void create(String name, @Nullable String table, Map<String, String> options);

    void drop(String name);

    void pause(String name);

    void resume(String name);

    /** The position is the text after {@code RESET TO}: {@code earliest}, {@code latest} or offsets. */
    void reset(String name, String position);

    /** Returns how many of them were applied. */
    long retryDeadLetters(String name);

    /** The sources that were declared INTO a table, which keep it from being dropped or renamed. */
    List<String> feeding(String table);
}
