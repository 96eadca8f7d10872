package dev.silt.ingest.apply;

import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.Table;
import dev.silt.ingest.avro.SchemaRegistry;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.format.ChangeCounts;
import dev.silt.ingest.format.RecordDecoder;
import dev.silt.ingest.row.PendingRows;
import dev.silt.ingest.row.Workspace;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToLongFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Applies one source's records to transactions. After a transaction that failed, use a new one. */
public final class Applier {
    /** What became of some records. */
    public record Outcome(ChangeCounts changes, int deadLetters) {}

    private final SourceDefinition source;
    private final Workspace workspace;
    private final RecordDecoder decoder;
    private final LetterGuard guard;
    private @Nullable Run run;

    public Applier(SourceDefinition source, @Nullable SchemaRegistry registry) {
        this.source = source;
        workspace = new Workspace(source.decoding(), new TransactionHost());
        decoder = RecordDecoder.create(new RecordDecoder.Setup(source, workspace, registry, false));
        guard = new LetterGuard(source, registry);
    }

    /**
     * Applies records in order, and keeps the bad ones as dead letters or throws {@link BadRecord}.
     *
     * @param firstId the number of the first record among all of the source's
     */
    public Outcome apply(
            Transaction transaction,
            List<ConsumerRecord<ByteBuffer, ByteBuffer>> records,
            long firstId,
            @Nullable Decoded decoded) {
        return execute(new Run(transaction, records, index -> firstId + index, false), decoded);
    }

    /** Applies the open dead letters, drops those that newer changes have replaced, and returns how many are gone. */
    public long retry(Transaction transaction) {
        long[] gone = {DeadLetters.remove(transaction, source.name(), DeadLetters.State.SUPERSEDED)};
        DeadLetters.forEach(transaction, source.name(), DeadLetters.State.OPEN, letters -> {
            DeadLetters.remove(transaction, source.name(), letters);
            List<ConsumerRecord<ByteBuffer, ByteBuffer>> records =
                    letters.stream().map(DeadLetters.Letter::record).toList();
            Outcome outcome = execute(
                    new Run(transaction, records, index -> letters.get(index).id(), true), null);
            gone[0] += letters.size() - outcome.deadLetters();
        });
        return gone[0] + DeadLetters.remove(transaction, source.name(), DeadLetters.State.SUPERSEDED);
    }

    private Outcome execute(Run current, @Nullable Decoded decoded) {
        run = current;
        try {
            if (decoded != null && decoded.isCurrent(current.transaction)) {
                current.failures.addAll(decoded.failures());
                current.flush(decoded.rows());
                return new Outcome(decoded.counts(), current.deadLetters);
            }
            ChangeCounts counts = new ChangeCounts();
            for (int index = 0; index < current.records.size(); index++) {
                SiltException failure = decoder.decode(current.records.get(index), index, counts);
                if (failure != null) {
                    current.failures.add(new Decoded.Failure(index, failure));
                }
            }
            current.flush(workspace.finish());
            return new Outcome(counts, current.deadLetters);
        } finally {
            run = null;
        }
    }

    /** One list of records on its way into a transaction. */
    private final class Run {
        final Transaction transaction;
        final List<ConsumerRecord<ByteBuffer, ByteBuffer>> records;
        final IntToLongFunction ids;
        final boolean retrying;
        final List<Decoded.Failure> failures = new ArrayList<>();
        int deadLetters;

        Run(
                Transaction transaction,
                List<ConsumerRecord<ByteBuffer, ByteBuffer>> records,
                IntToLongFunction ids,
                boolean retrying) {
            this.transaction = transaction;
            this.records = records;
            this.ids = ids;
            this.retrying = retrying;
        }

        void flush(List<PendingRows> tables) {
            List<PendingRows> applied = new ArrayList<>();
            for (PendingRows decodedRows : tables) {
                Screen.check(
                        transaction,
                        decodedRows,
                        source.decoding().sequenceColumn(),
                        retrying,
                        (row, cause) -> reject(decodedRows, row, cause));
                PendingRows rows = decodedRows.compacted();
                transaction.apply(rows.batch().schema().name(), rows.batch(), (row, cause) -> reject(rows, row, cause));
                applied.add(rows);
            }
            guard.refresh(transaction, retrying);
            keepFailures();
            applied.forEach(rows -> guard.noteChanges(transaction, rows, ids));
        }

        private void reject(PendingRows rows, int row, SiltException cause) {
            rows.drop(row);
            failures.add(new Decoded.Failure(rows.record(row), cause));
        }

        private void keepFailures() {
            failures.sort(Comparator.comparingInt(Decoded.Failure::record));
            List<DeadLetters.Letter> letters = new ArrayList<>();
            for (Decoded.Failure failure : failures) {
                ConsumerRecord<ByteBuffer, ByteBuffer> record = records.get(failure.record());
                long id = ids.applyAsLong(failure.record());
                if (source.onError() == SourceDefinition.OnError.STOP && !retrying) {
                    throw new BadRecord(
                            id,
                            "offset %d of partition %d of topic %s: %s. Cure that and RESUME the source, or skip the record with RESET TO '%s:%d=%d'"
                                    .formatted(
                                            record.offset(),
                                            record.partition(),
                                            record.topic(),
                                            failure.cause().getMessage(),
                                            record.topic(),
                                            record.partition(),
                                            record.offset() + 1));
                }
                if (letters.isEmpty() || letters.getLast().id() != id) {
                    letters.add(
                            new DeadLetters.Letter(id, record, failure.cause().getMessage()));
                }
            }
            failures.clear();
            if (!letters.isEmpty()) {
                DeadLetters.add(transaction, source.name(), letters);
                guard.add(transaction, letters, retrying);
                deadLetters += letters.size();
            }
        }
    }

    private final class TransactionHost implements Workspace.Host {
        @Override
        public @Nullable TableSchema findSchema(String name) {
            Table table = Objects.requireNonNull(run).transaction.findTable(name);
            return table == null ? null : table.schema();
        }

        @Override
        public Transaction apply(List<PendingRows> rows) {
            Run current = Objects.requireNonNull(run);
            try {
                current.flush(rows);
            } catch (SiltException e) {
                // Earlier records' rows are at stake, so this must not pass for a fault of the record being read.
                throw e.code().category() == ErrorCode.Category.REQUEST
                        ? new SiltException(ErrorCode.INTERNAL_ERROR, e.getMessage(), e)
                        : e;
            }
            return current.transaction;
        }

        @Override
        public void truncate(String table, int record) {
            Run current = Objects.requireNonNull(run);
            current.transaction.truncate(table);
            guard.noteTruncate(current.transaction, table, current.ids.applyAsLong(record));
        }
    }
}
