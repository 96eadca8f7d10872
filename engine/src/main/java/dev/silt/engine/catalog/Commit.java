package dev.silt.engine.catalog;

import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.storage.DataFile;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Everything that one transaction changes. It is one record of the log, so it survives a crash whole or not at all. */
public record Commit(List<TableChange> tables, List<Property> properties) {
    /** A null value removes the property. */
    public record Property(
            String namespace, String key, @Nullable String value) {
        public List<String> name() {
            return List.of(namespace, key);
        }
    }

    public boolean isEmpty() {
        return tables.isEmpty() && properties.isEmpty();
    }

    /** Whether it changes rows by position, unlike one that only drops, empties or defines. */
    public boolean hasEntries() {
        return tables.stream().anyMatch(change -> change instanceof TableChange.Write write && write.hasEntries());
    }

    /** The memory that its trees take, which is about the size of its record. */
    public long deltaBytes() {
        return tables.stream()
                .flatMap(change -> change instanceof TableChange.Write write ? write.deltas().stream() : Stream.empty())
                .mapToLong(DeltaTree::retainedBytes)
                .sum();
    }

    /** The files that this commit brings with it. */
    public List<DataFile> files() {
        return tables.stream()
                .<DataFile>mapMulti((change, files) -> {
                    if (change instanceof TableChange.Write write && write.groups() != null) {
                        write.groups().stream()
                                .flatMap(List::stream)
                                .forEach(group -> group.files().forEach(files));
                    }
                })
                .toList();
    }
}
