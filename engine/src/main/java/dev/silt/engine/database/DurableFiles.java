package dev.silt.engine.database;

import dev.silt.engine.storage.DataFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Holds the files that a manifest or the log names: a restart needs them, whether or not any version still does. */
final class DurableFiles {
    /** For each file, the last manifest that needs it, itself or in the log after it. */
    private final Map<DataFile, Long> lastManifests = new HashMap<>();

    private long manifest;

    synchronized void keep(List<DataFile> files) {
        for (DataFile file : files) {
            if (lastManifests.put(file, manifest) == null) {
                file.retain();
            }
        }
    }

    /** Under the commit lock, with a new manifest's files. Until it is surely written, the old one keeps its own. */
    synchronized void beginManifest(List<DataFile> files) {
        manifest++;
        keep(files);
    }

    /** Once the manifest that was begun last is durable. */
    void releaseSuperseded() {
        takeSuperseded().forEach(DataFile::release);
    }

    private synchronized List<DataFile> takeSuperseded() {
        List<DataFile> superseded = new ArrayList<>();
        lastManifests.forEach((file, last) -> {
            if (last < manifest) {
                superseded.add(file);
            }
        });
        superseded.forEach(lastManifests::remove);
        return superseded;
    }
}
