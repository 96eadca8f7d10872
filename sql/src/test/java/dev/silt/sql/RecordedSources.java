package dev.silt.sql;

import dev.silt.sql.spi.SourceCommands;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sources that read nothing, and write down what they are told. */
final class RecordedSources implements SourceCommands {
    final List<String> calls = new ArrayList<>();
    private final Map<String, String> targets = new HashMap<>();

    @Override
    public boolean exists(String name) {
        return targets.containsKey(name);
    }

    @Override
    public void create(String name, String table, Map<String, String> options) {
        targets.put(name, table);
        calls.add("create " + name + " into " + table + " " + options);
    }

    @Override
    public void drop(String name) {
        targets.remove(name);
        calls.add("drop " + name);
    }

    @Override
    public void pause(String name) {
        calls.add("pause " + name);
    }

    @Override
    public void resume(String name) {
        calls.add("resume " + name);
    }

    @Override
    public void reset(String name, String position) {
        calls.add("reset " + name + " to " + position);
    }

    @Override
    public long retryDeadLetters(String name) {
        calls.add("retry " + name);
        return 0;
    }

    @Override
    public List<String> feeding(String table) {
        return targets.keySet().stream()
                .filter(name -> table.equals(targets.get(name)))
                .toList();
    }
}
