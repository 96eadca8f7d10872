package dev.silt.bench.tpch;

import dev.silt.bench.measure.Resources;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One statement, whose text is the same for every system. */
public record Query(String name, Suite suite, String sql) {
    public enum Suite {
        TPCH,
        DASHBOARD,
        CUSTOM
    }

    private static final int TPCH_QUERIES = 22;
    private static final Pattern NAMED = Pattern.compile("^-- (\\w+)\\R([^;]*);", Pattern.MULTILINE);

    /** The 22 queries that come with the generator, then the dashboard queries. */
    public static List<Query> all(double scale) throws IOException {
        List<Query> queries = new ArrayList<>();
        for (int number = 1; number <= TPCH_QUERIES; number++) {
            String text = Resources.text("io/trino/tpch/queries/q" + number + ".sql");
            queries.add(new Query("q" + number, Suite.TPCH, portable(text, scale)));
        }
        for (Matcher match = NAMED.matcher(Resources.text("dev/silt/bench/tpch/dashboard.sql")); match.find(); ) {
            queries.add(new Query(match.group(1), Suite.DASHBOARD, match.group(2)));
        }
        return queries;
    }

    /**
     * Writes Q6's bounds as numbers and Q15's view as a WITH. Scales Q11's fraction as TPC-H prescribes, and orders its
     * ties, so that answers can be compared.
     */
    private static String portable(String text, double scale) {
        BigDecimal fraction = new BigDecimal("0.0001").divide(BigDecimal.valueOf(scale), MathContext.DECIMAL32);
        return text.replaceAll("--.*", "")
                .replace("decimal '0.06' - decimal '0.01'", "0.05")
                .replace("decimal '0.06' + decimal '0.01'", "0.07")
                .replaceAll("CREATE OR REPLACE VIEW (\\w+) AS([^;]*);", "WITH $1 AS ($2)")
                .replace("* 0.0001", "* " + fraction.toPlainString())
                .replace("ORDER BY\n  value DESC", "ORDER BY value DESC, ps_partkey")
                .replace(";", "")
                .strip();
    }
}
