package dev.silt.ingest.apply;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Table;
import dev.silt.engine.vector.ValueVector;
import dev.silt.ingest.apply.DeadLetters.Letter;
import dev.silt.ingest.apply.DeadLetters.State;
import dev.silt.ingest.avro.SchemaRegistry;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.format.ChangeCounts;
import dev.silt.ingest.format.RecordDecoder;
import dev.silt.ingest.row.PendingRows;
import dev.silt.ingest.row.Workspace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Marks a dead letter when a newer change of its key is applied, in the same commit, so that a retry cannot undo that
 * change. The letters' keys are read from their bytes whenever a schema changes: until then a key may be unreadable.
 */
final class LetterGuard {
    private static final int MAX_KEYS = 1_000_000;

    /**
     * One row of a letter.
     *
     * @param sequenced whether its sequence value will decide between it and other changes that have one
     * @param alone whether the letter has no other row
     */
    private record Watch(long id, boolean sequenced, boolean alone) {}

    private final SourceDefinition source;
    private final Workspace workspace;
    private final RecordDecoder keyDecoder;
    private final Map<String, Map<String, List<Watch>>> watches = new HashMap<>();
    private @Nullable ReadView view;
    private long schemaVersion = -1;
    private long letterCount;
    private int watchCount;

    LetterGuard(SourceDefinition source, @Nullable SchemaRegistry registry) {
        this.source = source;
        workspace = new Workspace(source.decoding(), new ReadOnlyHost());
        keyDecoder = RecordDecoder.create(new RecordDecoder.Setup(source, workspace, registry, true));
    }

    /** Reads the stored letters again if schemas have changed or, except during a retry, some have been deleted. */
    void refresh(Transaction transaction, boolean retrying) {
        long count = DeadLetters.count(transaction);
        if (transaction.schemaVersion() != schemaVersion || (count < letterCount && !retrying)) {
            watches.clear();
            watchCount = 0;
            DeadLetters.forEach(transaction, source.name(), State.OPEN, letters -> watch(transaction, letters));
            DeadLetters.forEach(transaction, source.name(), State.OVERTAKEN, letters -> watch(transaction, letters));
            schemaVersion = transaction.schemaVersion();
        }
        letterCount = count;
    }

    void add(Transaction transaction, List<Letter> letters, boolean retrying) {
        watch(transaction, letters);
        letterCount = DeadLetters.count(transaction);
        if (watchCount > MAX_KEYS && !retrying) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "dead letters hold over %d rows, the latest because %s. Cure that and RETRY DEAD LETTERS, or delete them, and RESUME the source"
                            .formatted(MAX_KEYS, letters.getLast().reason()));
        }
    }

    void noteChanges(Transaction transaction, PendingRows rows, IntToLongFunction ids) {
        ChangeBatch batch = rows.batch();
        Map<String, List<Watch>> watched = watches.get(Names.fold(batch.schema().name()));
        if (watched == null || watched.isEmpty()) {
            return;
        }
        Column sequence = source.decoding().sequenceColumn() == null
                ? null
                : batch.schema().findColumn(source.decoding().sequenceColumn());
        int sequenceSlot = sequence == null ? -1 : Column.slotOf(batch.columns(), sequence.id());
        KeyText speller = new KeyText(batch.schema());
        ValueVector[] keys = rows.keys();
        Map<Long, State> states = new HashMap<>();
        for (int row = 0; row < batch.size(); row++) {
            String key = speller.spell(keys, row).toString();
            List<Watch> earlier = watched.get(key);
            if (earlier != null && !rows.isDropped(row)) {
                boolean sequenced = sequenceSlot >= 0 && !batch.isAbsent(sequenceSlot, row);
                boolean whole = batch.kind(row) == ChangeKind.DELETE || !batch.isPartial(row);
                mark(earlier, ids.applyAsLong(rows.record(row)), sequenced, whole, states);
                if (earlier.isEmpty()) {
                    watched.remove(key);
                }
            }
        }
        save(transaction, states);
    }

    void noteTruncate(Transaction transaction, String table, long id) {
        Map<Long, State> states = new HashMap<>();
        for (List<Watch> earlier :
                watches.getOrDefault(Names.fold(table), Map.of()).values()) {
            earlier.stream().filter(watch -> watch.id < id).forEach(watch -> states.put(watch.id, State.SUPERSEDED));
            watchCount -= earlier.size();
            earlier.removeIf(watch -> watch.id < id);
            watchCount += earlier.size();
        }
        save(transaction, states);
    }

    private void mark(List<Watch> earlier, long id, boolean sequenced, boolean whole, Map<Long, State> states) {
        for (var iterator = earlier.iterator(); iterator.hasNext(); ) {
            Watch watch = iterator.next();
            if (watch.id < id && !(watch.sequenced && sequenced && whole)) {
                states.put(watch.id, whole && watch.alone ? State.SUPERSEDED : State.OVERTAKEN);
                if (whole) {
                    iterator.remove();
                    watchCount--;
                }
            }
        }
    }

    private void save(Transaction transaction, Map<Long, State> states) {
        if (!states.isEmpty()) {
            DeadLetters.setStates(transaction, source.name(), states);
        }
    }

    private void watch(ReadView current, List<Letter> letters) {
        view = current;
        for (int index = 0; index < letters.size(); index++) {
            // A record whose key cannot be read adds no row, and cannot be applied either.
            keyDecoder.decode(letters.get(index).record(), index, new ChangeCounts());
        }
        view = null;
        for (PendingRows decoded : workspace.finish()) {
            PendingRows rows = decoded.compacted();
            ChangeBatch batch = rows.batch();
            Map<String, List<Watch>> watched =
                    watches.computeIfAbsent(Names.fold(batch.schema().name()), _ -> new HashMap<>());
            KeyText speller = new KeyText(batch.schema());
            ValueVector[] keys = rows.keys();
            for (int row = 0; row < batch.size(); row++) {
                int record = rows.record(row);
                boolean alone = (row == 0 || rows.record(row - 1) != record)
                        && (row + 1 == batch.size() || rows.record(row + 1) != record);
                boolean sequenced = source.decoding().sequenceColumn() != null && batch.kind(row) != ChangeKind.DELETE;
                watched.computeIfAbsent(speller.spell(keys, row).toString(), _ -> new ArrayList<>(1))
                        .add(new Watch(letters.get(record).id(), sequenced, alone));
                watchCount++;
            }
        }
    }

    private final class ReadOnlyHost implements Workspace.Host {
        @Override
        public @Nullable TableSchema findSchema(String name) {
            Table table = Objects.requireNonNull(view).findTable(name);
            return table == null ? null : table.schema();
        }

        @Override
        public Transaction apply(List<PendingRows> rows) {
            throw new IllegalStateException("reading keys changes no table");
        }

        @Override
        public void truncate(String table, int record) {
            throw new IllegalStateException("reading keys changes no table");
        }
    }
}
