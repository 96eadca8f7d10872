package dev.silt.api.spelling;

import dev.silt.api.input.ImportOptions;
import dev.silt.engine.type.DataType;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Decides how each column is spelled. The user's word counts first, then a column's own values, and then the other columns'.
 * What stays ambiguous is left for {@link FieldParser} to refuse, since that knows the line.
 */
public final class FileProfile {
    private final ImportOptions options;
    private final boolean provesComma;
    private final boolean provesGroupsWithPoint;
    private final boolean provesGroupsWithComma;
    private final @Nullable Boolean dayFirst;

    /** @param witnesses the columns whose values speak for the whole file */
    private FileProfile(List<ColumnProfile> witnesses, ImportOptions options) {
        this.options = options;
        provesComma = any(witnesses, column -> column.numbers(false).isContradicted());
        provesGroupsWithPoint = any(witnesses, column -> column.numbers(false).provesGroups());
        provesGroupsWithComma = any(witnesses, column -> column.numbers(true).provesGroups());
        boolean day = any(witnesses, column -> column.provesOrder(true));
        boolean month = any(witnesses, column -> column.provesOrder(false));
        dayFirst = day == month ? null : day;
    }

    /** From the first values of an existing table's columns of numbers and dates. */
    public static FileProfile ofSample(List<ColumnProfile> columns, ImportOptions options) {
        return new FileProfile(columns, options);
    }

    /** From every value of a file. Columns that will be text prove nothing. */
    public static FileProfile ofWholeFile(List<ColumnProfile> columns, ImportOptions options) {
        Predicate<ColumnProfile> isTyped = column -> !column.type(false).equals(DataType.VARCHAR)
                || !column.type(true).equals(DataType.VARCHAR);
        return new FileProfile(columns.stream().filter(isTyped).toList(), options);
    }

    public Spelling spelling(ColumnProfile column) {
        Boolean declared = options.decimalComma();
        boolean comma = declared != null
                ? declared
                : column.numbers(false).isContradicted()
                        || (provesComma && !column.numbers(true).isContradicted());
        Boolean order = options.dayFirst();
        if (order == null && (column.provesOrder(true) || column.provesOrder(false))) {
            order = column.provesOrder(true);
        }
        return new Spelling(
                comma,
                declared != null || (comma ? provesGroupsWithComma : provesGroupsWithPoint),
                order == null ? dayFirst : order);
    }

    private static boolean any(List<ColumnProfile> columns, Predicate<ColumnProfile> test) {
        return columns.stream().anyMatch(test);
    }
}
