package dev.silt.bench.tpch;

import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.engine.codec.Block;
import dev.silt.engine.codec.BlockEncoder;
import dev.silt.engine.codec.DistinctSketch;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The size and speed of each column of TPC-H at scale 1, from the first blocks of each table. */
@Command(name = "codecs", description = "Measures compression on the columns of TPC-H, on one thread.")
public final class CodecsCommand implements Callable<Integer> {
    private static final int MAX_ROWS = 8 * Block.MAX_ROWS;
    private static final int SEARCHES = 20_000;
    private static final int MIN_RUNS = 5;
    private static final double MILLIS_PER_FIGURE = 40;

    private record Column(String name, ValueVector values, boolean leadsKey) {}

    @Option(names = "--columns", description = "A regular expression for the columns to measure.")
    String columnPattern = ".*";

    private final BlockEncoder encoder = new BlockEncoder();

    @Override
    public Integer call() {
        List<Column> columns = new ArrayList<>();
        for (Relation relation :
                List.of(Relation.CUSTOMER, Relation.PART, Relation.PARTSUPP, Relation.ORDERS, Relation.LINEITEM)) {
            generate(relation, relation.generator(), columns);
        }
        columns.removeIf(column -> !column.name().matches(columnPattern));
        // The first pass lets the compiler see every codec, as it would in a server.
        columns.forEach(this::measure);
        Report report = new Report("Column", "codec", "bits", "encode", "decode", "search");
        columns.forEach(column -> report.add(measure(column)));
        report.print(
                "Bits and nanoseconds per value, with statistics counted in encoding; nanoseconds per search of a block");
        return 0;
    }

    private List<Object> measure(Column column) {
        ValueVector values = column.values();
        int rows = values.size();
        List<Block> blocks = new ArrayList<>();
        long bytes = 0;
        for (int from = 0; from < rows; from += Block.MAX_ROWS) {
            byte[] encoded = encoder.encode(values, from, from + Block.MAX_ROWS, column.leadsKey());
            blocks.add(Block.open(Arrays.copyOf(encoded, encoded.length + Block.PADDING), encoded.length));
            bytes += encoded.length;
        }
        ValueVector out = ValueVector.create(values.layout(), Batch.CAPACITY);
        int[] keys = new Random(1).ints(SEARCHES, 0, rows).toArray();
        return List.of(
                column.name(),
                blocks.getFirst().codec(),
                8.0 * bytes / rows,
                nanos(() -> encode(column)) / rows,
                nanos(() -> decode(blocks, out)) / rows,
                column.leadsKey() ? nanos(() -> search(blocks, values, keys)) / SEARCHES : Double.NaN);
    }

    private void encode(Column column) {
        for (int from = 0; from < column.values().size(); from += Block.MAX_ROWS) {
            encoder.encode(column.values(), from, from + Block.MAX_ROWS, column.leadsKey(), new DistinctSketch());
        }
    }

    private static void decode(List<Block> blocks, ValueVector out) {
        Selection all = new Selection();
        all.selectAll(Batch.CAPACITY);
        for (Block block : blocks) {
            for (int from = 0; from < block.rowCount(); from += Batch.CAPACITY) {
                block.decode(from, all, out);
            }
        }
    }

    private static void search(List<Block> blocks, ValueVector values, int[] keys) {
        for (int key : keys) {
            if (blocks.get(key / Block.MAX_ROWS).lowerBound(0, Block.MAX_ROWS, values, key) > key % Block.MAX_ROWS) {
                throw new IllegalStateException("a search passed its key");
            }
        }
    }

    private static double nanos(Runnable work) {
        Samples samples = new Samples();
        long begin = System.nanoTime();
        for (int run = 0; run < MIN_RUNS || Samples.millisSince(begin) < MILLIS_PER_FIGURE; run++) {
            long start = System.nanoTime();
            work.run();
            samples.add((double) (System.nanoTime() - start));
        }
        return samples.median();
    }

    private static <E extends TpchEntity> void generate(Relation relation, TpchTable<E> table, List<Column> columns) {
        List<E> rows = new ArrayList<>();
        for (E row : table.createGenerator(1, 1, 1)) {
            if (rows.size() == MAX_ROWS) {
                break;
            }
            rows.add(row);
        }
        for (TpchColumn<E> column : table.getColumns()) {
            Int64Vector longs = new Int64Vector(0);
            BytesVector text = new BytesVector(0);
            for (E row : rows) {
                switch (column.getType().getBase()) {
                    case IDENTIFIER -> longs.append(column.getIdentifier(row));
                    case INTEGER -> longs.append(column.getInteger(row));
                    case DATE -> longs.append(column.getDate(row));
                    case DOUBLE -> longs.append(Math.round(column.getDouble(row) * 100));
                    case VARCHAR -> text.append(column.getString(row));
                }
            }
            String name = column.getColumnName();
            // Customers' names rise with their keys, and so stand for a text key.
            boolean leadsKey = relation.keyColumns().getFirst().equals(name) || name.equals("c_name");
            columns.add(new Column(name, text.size() > 0 ? text : longs, leadsKey));
        }
    }
}
