package dev.silt.sql;

import dev.silt.sql.algebra.Conditions;
import java.util.List;
import java.util.Random;
import java.util.function.Function;

/** Seeded queries over the tables of {@link RandomQueryTest}, in the SQL that Silt and DuckDB share. */
final class RandomQueries {
    /** The values in reach, by kind. */
    private record Columns(List<String> numbers, List<String> texts, List<String> others) {
        static final Columns NONE = new Columns(List.of(), List.of(), List.of());

        Columns plus(Columns more) {
            return new Columns(
                    Conditions.concat(numbers, more.numbers),
                    Conditions.concat(texts, more.texts),
                    Conditions.concat(others, more.others));
        }
    }

    private record Source(String sql, Columns columns) {}

    private final Random random;
    private final List<String> tables;
    private int aliases;

    RandomQueries(Random random, List<String> tables) {
        this.random = random;
        this.tables = tables;
    }

    String next() {
        aliases = 0;
        if (chance(15)) {
            return "(%s) %s (%s)"
                    .formatted(
                            select(1, Columns.NONE),
                            pick("UNION", "UNION ALL", "INTERSECT", "INTERSECT ALL", "EXCEPT", "EXCEPT ALL"),
                            select(1, Columns.NONE));
        } else if (chance(12)) {
            return "WITH w AS (%s) SELECT x.p, y.q, y.r FROM w x %s w y ON x.p = y.q WHERE %s"
                    .formatted(
                            select(1, Columns.NONE),
                            pick("JOIN", "LEFT JOIN"),
                            condition(0, derived("x").plus(derived("y"))));
        }
        return select(2, Columns.NONE);
    }

    /** Gives two numbers, p and q, and a text, r. */
    private String select(int depth, Columns outer) {
        Source from = from(depth);
        Columns own = from.columns();
        String rest = " FROM " + from.sql() + (chance(65) ? " WHERE " + condition(depth, own.plus(outer)) : "");
        String key = pick(own.numbers());
        String text = pick(own.texts());
        String tail = chance(15)
                ? " ORDER BY 1 %s, 2, 3 LIMIT %d OFFSET %d"
                        .formatted(pick("", "DESC", "NULLS FIRST"), random.nextInt(6), random.nextInt(2))
                : "";
        return switch (random.nextInt(8)) {
                    case 0, 1 ->
                        "SELECT %s AS p, %s AS q, %s AS r%s GROUP BY %s%s"
                                .formatted(
                                        key,
                                        aggregate(own),
                                        text,
                                        rest,
                                        pick("%s, %s", "%s, %s", "ROLLUP (%s, %s)")
                                                .formatted(key, text),
                                        chance(30)
                                                ? " HAVING %s %s %s".formatted(aggregate(own), comparator(), constant())
                                                : "");
                    case 2 ->
                        "SELECT %s AS p, %s AS q, min(%s) AS r%s".formatted(aggregate(own), aggregate(own), text, rest);
                    case 3 ->
                        "SELECT %s AS p, %s OVER (PARTITION BY %s ORDER BY %s %s) AS q, %s AS r%s"
                                .formatted(
                                        key,
                                        pick("rank()", "dense_rank()", "count(*)", "sum(" + pick(own.numbers()) + ")"),
                                        chance(50) ? key : text,
                                        pick(own.numbers()),
                                        pick("", "DESC"),
                                        text,
                                        rest);
                    default ->
                        "SELECT %s%s AS p, %s AS q, %s AS r%s"
                                .formatted(
                                        chance(20) ? "DISTINCT " : "", number(depth, own), number(0, own), text, rest);
                }
                + tail;
    }

    private Source from(int depth) {
        Source left = table(depth);
        for (int joins = random.nextInt(depth + 2); joins > 0; joins--) {
            Source right = table(depth - 1);
            Columns both = left.columns().plus(right.columns());
            String on = "%s %s %s"
                    .formatted(
                            pick(left.columns().numbers()),
                            chance(85) ? "=" : pick("<", "IS NOT DISTINCT FROM"),
                            pick(right.columns().numbers()));
            String type =
                    pick("JOIN", "JOIN", "JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN", "FULL JOIN");
            left = new Source(
                    "%s %s %s ON %s%s"
                            .formatted(
                                    left.sql(), type, right.sql(), on, chance(30) ? " AND " + condition(0, both) : ""),
                    both);
        }
        return left;
    }

    private Source table(int depth) {
        String alias = "t" + aliases++;
        if (depth > 0 && chance(25)) {
            return new Source("(" + select(depth - 1, Columns.NONE) + ") " + alias, derived(alias));
        }
        return new Source(
                pick(tables) + " " + alias,
                new Columns(
                        List.of(alias + ".id", alias + ".a", alias + ".b", alias + ".d"),
                        List.of(alias + ".s"),
                        List.of(alias + ".big")));
    }

    private static Columns derived(String alias) {
        return new Columns(List.of(alias + ".p", alias + ".q"), List.of(alias + ".r"), List.of());
    }

    private String condition(int depth, Columns columns) {
        String number = pick(columns.numbers());
        String not = chance(35) ? "NOT " : "";
        return switch (random.nextInt(depth > 0 ? 14 : 9)) {
            case 0 -> "%s(%s AND %s)".formatted(not, condition(depth, columns), simple(columns));
            case 1 -> "%s(%s OR %s)".formatted(not, simple(columns), condition(depth, columns));
            case 2 ->
                "((%s AND %s) OR (%1$s AND %s) OR (%s AND %s))"
                        .formatted(simple(columns), simple(columns), simple(columns), simple(columns), simple(columns));
            case 3 -> "%s %s %s".formatted(number(0, columns), comparator(), number(0, columns));
            case 9, 10 -> not + "EXISTS (%s)".formatted(subquery(depth, columns, _ -> "1"));
            case 11 ->
                "%s %sIN (%s)"
                        .formatted(
                                number,
                                not,
                                subquery(depth, columns, inner -> chance(80) ? number(0, inner) : aggregate(inner)));
            case 12 ->
                "%s %s %s (%s)"
                        .formatted(
                                number,
                                comparator(),
                                pick("ANY", "ALL"),
                                subquery(depth, columns, inner -> number(0, inner)));
            case 13 -> "%s %s (%s)".formatted(number, comparator(), subquery(depth, columns, this::aggregate));
            default -> simple(columns);
        };
    }

    private String simple(Columns columns) {
        String number = pick(columns.numbers());
        String not = chance(35) ? "NOT " : "";
        return switch (random.nextInt(8)) {
            case 0 -> number + " IS " + not + "NULL";
            case 1 ->
                "%s %sIN (%s, %s, %s)".formatted(number, not, constant(), constant(), chance(20) ? "NULL" : constant());
            case 2 -> "%s %sBETWEEN %s AND %s".formatted(number, not, constant(), constant());
            case 3 ->
                "%s %s"
                        .formatted(
                                pick(columns.texts()), pick("= 'ab'", "<> ''", "LIKE 'a%'", "NOT LIKE '%b'", "> 'b'"));
            case 4 -> "%s %s %s".formatted(number, comparator(), pick(columns.numbers()));
            case 5 ->
                columns.others().isEmpty()
                        ? pick("true", "false")
                        : "%s %s %s"
                                .formatted(
                                        pick(columns.others()),
                                        comparator(),
                                        pick("9223372036854775807", "-9223372036854775807", number));
            default -> "%s %s %s".formatted(number, comparator(), constant());
        };
    }

    private String subquery(int depth, Columns outer, Function<Columns, String> output) {
        Source from = from(depth - 1);
        Columns inner = from.columns();
        String link =
                "%s %s %s".formatted(pick(inner.numbers()), chance(75) ? "=" : comparator(), pick(outer.numbers()));
        String where = pick("%1$s", "%1$s AND %2$s", "%1$s AND %2$s", "%1$s OR %2$s", "%2$s")
                .formatted(link, condition(depth - 1, inner.plus(outer)));
        return "SELECT %s FROM %s WHERE %s".formatted(output.apply(inner), from.sql(), where);
    }

    private String number(int depth, Columns columns) {
        String column = pick(columns.numbers());
        return switch (random.nextInt(depth > 0 ? 13 : 7)) {
            case 0 -> "(%s %s %s)".formatted(column, pick("+", "-"), pick(columns.numbers()));
            case 1 -> "coalesce(%s, %s)".formatted(column, constant());
            case 2 -> "CASE WHEN %s THEN %s %s END".formatted(simple(columns), column, pick("", "ELSE 2"));
            case 7 -> "(%s)".formatted(subquery(depth, columns, this::aggregate));
            case 8 ->
                "(%s ORDER BY 1 %s LIMIT 1)"
                        .formatted(subquery(depth, columns, inner -> number(0, inner)), pick("", "DESC"));
            case 9 -> "CAST(%s AS INTEGER)".formatted(condition(depth, columns));
            case 10, 11 ->
                "CASE WHEN %s THEN (%s) ELSE %s END"
                        .formatted(
                                condition(depth - 1, columns),
                                subquery(depth, columns, this::aggregate),
                                number(depth, columns));
            case 12 -> "coalesce(%s, (%s))".formatted(column, subquery(depth, columns, this::aggregate));
            default -> column;
        };
    }

    private String aggregate(Columns columns) {
        String call = pick("count(*)", "count(%s)", "count(DISTINCT %s)", "sum(%s)", "min(%s)", "max(%s)")
                .formatted(number(0, columns));
        return chance(15) ? call + " FILTER (WHERE " + simple(columns) + ")" : call;
    }

    private String comparator() {
        return pick("=", "<>", "<", "<=", ">", ">=");
    }

    private String constant() {
        return chance(15) ? "1.5" : String.valueOf(random.nextInt(9) - 1);
    }

    private boolean chance(int percent) {
        return random.nextInt(100) < percent;
    }

    private String pick(String... choices) {
        return pick(List.of(choices));
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
