package dev.silt.bench.tpch;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;

/** Makes changed rows of orders and lineitem. It changes the columns that queries read most, of every type. */
final class RowEditor {
    private static final List<String> PRIORITIES =
            List.of("1-URGENT", "2-HIGH", "3-MEDIUM", "4-NOT SPECIFIED", "5-LOW");
    private static final List<String> SHIP_MODES = List.of("AIR", "FOB", "MAIL", "RAIL", "REG AIR", "SHIP", "TRUCK");

    // TPC-H uses the first 8 of every 32 order keys, and line numbers up to 7.
    private static final int FREE_ORDER_KEY_OFFSET = 8;
    private static final int FREE_LINE_NUMBER_OFFSET = 7;

    private final Relation relation;
    private final List<String> columns;
    private final Random random;

    RowEditor(Relation relation, Random random) {
        this.relation = relation;
        this.random = random;
        columns = relation.columns();
    }

    List<String> updated(List<String> original) {
        List<String> row = new ArrayList<>(original);
        if (relation == Relation.ORDERS) {
            edit(row, "o_orderstatus", old -> pick(List.of("F", "O", "P")));
            edit(row, "o_totalprice", this::raised);
            edit(row, "o_orderdate", this::later);
            edit(row, "o_orderpriority", old -> pick(PRIORITIES));
            edit(row, "o_comment", old -> "amended " + old);
        } else {
            edit(row, "l_quantity", old -> random.nextInt(1, 51) + ".00");
            edit(row, "l_extendedprice", this::raised);
            edit(
                    row,
                    "l_discount",
                    old -> BigDecimal.valueOf(random.nextInt(11), 2).toPlainString());
            edit(row, "l_returnflag", old -> pick(List.of("A", "N", "R")));
            edit(row, "l_shipdate", this::later);
            edit(row, "l_receiptdate", this::later);
            edit(row, "l_shipmode", old -> pick(SHIP_MODES));
        }
        return row;
    }

    /** A row with an unused key near the original's, so that inserts land all over the table. */
    List<String> inserted(List<String> original) {
        List<String> row = updated(original);
        int offset = relation == Relation.ORDERS ? FREE_ORDER_KEY_OFFSET : FREE_LINE_NUMBER_OFFSET;
        edit(row, relation.keyColumns().getLast(), old -> Long.toString(Long.parseLong(old) + offset));
        return row;
    }

    private void edit(List<String> row, String column, UnaryOperator<String> change) {
        int index = columns.indexOf(column);
        row.set(index, change.apply(row.get(index)));
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private String raised(String price) {
        return new BigDecimal(price)
                .add(BigDecimal.valueOf(random.nextInt(1, 10_000), 2))
                .toPlainString();
    }

    private String later(String date) {
        return LocalDate.parse(date).plusDays(random.nextInt(1, 8)).toString();
    }
}
