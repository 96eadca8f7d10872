package dev.silt.bench.ingest;

import io.trino.tpch.LineItem;
import io.trino.tpch.LineItemGenerator;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.StringJoiner;

/** TPC-H's lineitem in memory: the source database that the events come from, and the model of the final table. */
final class Lineitems {
    enum Kind {
        BIGINT,
        INTEGER,
        DECIMAL,
        DATE,
        VARCHAR
    }

    record Column(String name, Kind kind) {
        String sqlType() {
            return kind == Kind.DECIMAL ? "DECIMAL(15,2)" : kind.name();
        }
    }

    static final List<Column> COLUMNS = List.of(
            new Column("l_orderkey", Kind.BIGINT),
            new Column("l_partkey", Kind.BIGINT),
            new Column("l_suppkey", Kind.BIGINT),
            new Column("l_linenumber", Kind.INTEGER),
            new Column("l_quantity", Kind.DECIMAL),
            new Column("l_extendedprice", Kind.DECIMAL),
            new Column("l_discount", Kind.DECIMAL),
            new Column("l_tax", Kind.DECIMAL),
            new Column("l_returnflag", Kind.VARCHAR),
            new Column("l_linestatus", Kind.VARCHAR),
            new Column("l_shipdate", Kind.DATE),
            new Column("l_commitdate", Kind.DATE),
            new Column("l_receiptdate", Kind.DATE),
            new Column("l_shipinstruct", Kind.VARCHAR),
            new Column("l_shipmode", Kind.VARCHAR),
            new Column("l_comment", Kind.VARCHAR));

    static final int ORDER = 0;
    static final int LINE = 3;
    private static final int QUANTITY = 4;
    private static final int PRICE = 5;
    private static final int STATUS = 9;
    private static final int SHIP_DATE = 10;
    private static final int RECEIPT_DATE = 12;
    private static final int LINES_PER_ORDER = 7;
    private static final int WEIGHTS = 1009;

    /** Decimals in cents, dates in days, and text as an index into {@link #texts}. */
    private final int[][] values = new int[COLUMNS.size()][1024];

    private final List<String> texts = new ArrayList<>();
    private final Map<String, Integer> labels = new HashMap<>();
    private final BitSet keys = new BitSet();
    private int size;
    private int greatestOrder;

    Lineitems(double scale) {
        for (LineItem item : new LineItemGenerator(scale, 1, 1)) {
            texts.add(item.comment());
            int comment = texts.size() - 1;
            long[] row = {
                item.orderKey(),
                item.partKey(),
                item.supplierKey(),
                item.lineNumber(),
                100 * item.quantity(),
                item.extendedPriceInCents(),
                item.discountPercent(),
                item.taxPercent(),
                label(item.returnFlag()),
                label(item.status()),
                item.shipDate(),
                item.commitDate(),
                item.receiptDate(),
                label(item.shipInstructions()),
                label(item.shipMode()),
                comment
            };
            grow();
            for (int column = 0; column < row.length; column++) {
                values[column][size] = Math.toIntExact(row[column]);
            }
            greatestOrder = Math.max(greatestOrder, values[ORDER][size]);
            keys.set(key(size++));
        }
    }

    static String columnDefinitions() {
        StringJoiner columns = new StringJoiner(", ");
        COLUMNS.forEach(column -> columns.add(column.name + " " + column.sqlType() + " NOT NULL"));
        return columns.toString();
    }

    /** The count, and each column summed with a weight from its row's key, so that a value in a wrong row shows. */
    static String checksumQuery() {
        StringJoiner sums = new StringJoiner(", ", "SELECT count(*), ", " FROM lineitem");
        for (Column column : COLUMNS) {
            String number = switch (column.kind) {
                case DECIMAL -> "CAST(%s * 100 AS BIGINT)".formatted(column.name);
                case DATE -> "(%s - DATE '1970-01-01')".formatted(column.name);
                case VARCHAR -> "(length(%s) * 128 + ascii(%s))".formatted(column.name, column.name);
                default -> column.name;
            };
            sums.add("CAST(sum((l_orderkey %% %d + l_linenumber) * %s) AS BIGINT)".formatted(WEIGHTS, number));
        }
        return sums.toString();
    }

    /** What {@link #checksumQuery} should return, joined by commas. */
    String checksum() {
        StringJoiner sums = new StringJoiner(",").add(Integer.toString(size));
        for (int column = 0; column < COLUMNS.size(); column++) {
            long sum = 0;
            for (int row = 0; row < size; row++) {
                long number = COLUMNS.get(column).kind == Kind.VARCHAR
                        ? text(column, row).length() * 128L + text(column, row).charAt(0)
                        : values[column][row];
                sum += (values[ORDER][row] % WEIGHTS + values[LINE][row]) * number;
            }
            sums.add(Long.toString(sum));
        }
        return sums.toString();
    }

    int size() {
        return size;
    }

    int number(int column, int row) {
        return values[column][row];
    }

    String text(int column, int row) {
        return texts.get(values[column][row]);
    }

    /** The row's values, separated by bars. */
    String line(int row) {
        StringJoiner line = new StringJoiner("|");
        for (int column = 0; column < COLUMNS.size(); column++) {
            int value = values[column][row];
            line.add(
                    switch (COLUMNS.get(column).kind) {
                        case DECIMAL -> BigDecimal.valueOf(value, 2).toPlainString();
                        case DATE -> LocalDate.ofEpochDay(value).toString();
                        case VARCHAR -> texts.get(value);
                        default -> Integer.toString(value);
                    });
        }
        return line.toString();
    }

    /** Changes the quantity, price, status and receipt date of a random row, and in one case of ten its ship date. */
    int update(SplittableRandom random) {
        int row = random.nextInt(size);
        int quantity = 1 + random.nextInt(50);
        values[PRICE][row] = values[PRICE][row] / (values[QUANTITY][row] / 100) * quantity;
        values[QUANTITY][row] = 100 * quantity;
        values[STATUS][row] = label(random.nextBoolean() ? "O" : "F");
        values[SHIP_DATE][row] += random.nextInt(10) == 0 ? 1 + random.nextInt(30) : 0;
        values[RECEIPT_DATE][row] = values[SHIP_DATE][row] + 1 + random.nextInt(30);
        return row;
    }

    /** Adds a copy of a random row under a random free key, anywhere in the table. */
    int insert(SplittableRandom random) {
        grow();
        copy(random.nextInt(size), size);
        do {
            values[ORDER][size] = 1 + random.nextInt(greatestOrder);
            values[LINE][size] = 1 + random.nextInt(LINES_PER_ORDER);
        } while (keys.get(key(size)));
        keys.set(key(size));
        return size++;
    }

    void delete(int row) {
        keys.clear(key(row));
        copy(--size, row);
    }

    /** TPC-H uses a seventh of the possible keys. */
    boolean hasRoomFor(long inserts) {
        return size + inserts < 0.9 * LINES_PER_ORDER * greatestOrder;
    }

    private int key(int row) {
        return values[ORDER][row] * (LINES_PER_ORDER + 1) + values[LINE][row];
    }

    private void copy(int from, int to) {
        for (int[] column : values) {
            column[to] = column[from];
        }
    }

    private void grow() {
        if (size == values[0].length) {
            Arrays.setAll(values, column -> Arrays.copyOf(values[column], size + size / 2));
        }
    }

    private int label(String text) {
        return labels.computeIfAbsent(text, _ -> {
            texts.add(text);
            return texts.size() - 1;
        });
    }
}
