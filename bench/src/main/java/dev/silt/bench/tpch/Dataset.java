package dev.silt.bench.tpch;

import static java.util.stream.Collectors.joining;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * TPC-H rows and random changes to them, as files whose fields are separated by bars. Each row of a changed table is,
 * independently, updated with a chance of 1%, deleted with 0.5%, or followed by a new row with 0.5%. Changes fall at
 * random into {@value #BATCHES} batches, and no key changes twice.
 */
record Dataset(Path folder) {
    static final int BATCHES = 10;

    private static final double UPDATE_SHARE = 0.01;
    private static final double DELETE_SHARE = 0.005;
    private static final double INSERT_SHARE = 0.005;
    private static final long SEED = 2010;

    /** Generates the files unless the folder has them. */
    static Dataset open(Path folder, double scale) throws IOException {
        if (!Files.exists(folder)) {
            Report.progress("generating TPC-H at scale " + scale);
            try (Folder work = Folder.createIn(folder.resolveSibling("work"))) {
                for (Relation relation : Relation.values()) {
                    new Dataset(work.path()).generate(relation, relation.generator(), scale);
                }
                work.keepAs(folder);
            }
        }
        return new Dataset(folder);
    }

    Path rows(Relation relation) {
        return folder.resolve(relation + ".csv");
    }

    /** Whole rows that are new or updated, as a change feed would send them. */
    Path upserts(Relation relation, int batch) {
        return folder.resolve(relation + "-upserts-" + batch + ".csv");
    }

    /** The keys of deleted rows. */
    Path deletes(Relation relation, int batch) {
        return folder.resolve(relation + "-deletes-" + batch + ".csv");
    }

    long changeCount(Relation relation) throws IOException {
        long count = 0;
        for (int batch = 0; batch < BATCHES; batch++) {
            try (Stream<String> upserts = Files.lines(upserts(relation, batch));
                    Stream<String> deletes = Files.lines(deletes(relation, batch))) {
                count += upserts.count() + deletes.count();
            }
        }
        return count;
    }

    /** A file's path as an SQL string. */
    static String literal(Path file) {
        return "'" + file.toAbsolutePath().toString().replace("'", "''") + "'";
    }

    private <E extends TpchEntity> void generate(Relation relation, TpchTable<E> table, double scale)
            throws IOException {
        boolean changes = Relation.CHANGED.contains(relation);
        Random random = new Random(SEED + relation.toString().hashCode());
        RowEditor editor = new RowEditor(relation, random);
        List<Integer> keyFields =
                relation.keyColumns().stream().map(relation.columns()::indexOf).toList();
        List<StringBuilder> upserts =
                Stream.generate(StringBuilder::new).limit(BATCHES).toList();
        List<StringBuilder> deletes =
                Stream.generate(StringBuilder::new).limit(BATCHES).toList();
        try (Writer out = Files.newBufferedWriter(rows(relation))) {
            for (E entity : table.createGenerator(scale, 1, 1)) {
                List<String> row = new ArrayList<>();
                for (TpchColumn<E> column : table.getColumns()) {
                    row.add(field(column, entity));
                }
                out.write(line(row));
                double draw = changes ? random.nextDouble() : 1;
                if (draw < UPDATE_SHARE) {
                    upserts.get(random.nextInt(BATCHES)).append(line(editor.updated(row)));
                } else if (draw < UPDATE_SHARE + INSERT_SHARE) {
                    upserts.get(random.nextInt(BATCHES)).append(line(editor.inserted(row)));
                } else if (draw < UPDATE_SHARE + INSERT_SHARE + DELETE_SHARE) {
                    deletes.get(random.nextInt(BATCHES))
                            .append(keyFields.stream().map(row::get).collect(joining("|", "", "\n")));
                }
            }
        }
        for (int batch = 0; changes && batch < BATCHES; batch++) {
            Files.writeString(upserts(relation, batch), upserts.get(batch));
            Files.writeString(deletes(relation, batch), deletes.get(batch));
        }
    }

    private static String line(List<String> fields) {
        return String.join("|", fields) + "\n";
    }

    private static <E extends TpchEntity> String field(TpchColumn<E> column, E entity) {
        return switch (column.getType().getBase()) {
            case IDENTIFIER -> Long.toString(column.getIdentifier(entity));
            case INTEGER -> Integer.toString(column.getInteger(entity));
            case DATE -> LocalDate.ofEpochDay(column.getDate(entity)).toString();
            case DOUBLE ->
                BigDecimal.valueOf(Math.round(column.getDouble(entity) * 100), 2)
                        .toPlainString();
            case VARCHAR -> column.getString(entity);
        };
    }
}
