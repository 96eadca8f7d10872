package dev.silt.api.spelling;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.schema.Column;
import dev.silt.engine.type.DataType;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the values of one column look like. NULLs are not added. It serves one thread. */
public final class ColumnProfile {
    /** With more values that are mere text, the column is text by design, and further values are not examined. */
    private static final int MAX_STRAYS = 20;

    private static final int MAX_EXAMPLE_BYTES = 60;
    private static final Pattern NON_FINITE = Pattern.compile("(?i)nan|[+-]?inf(inity)?");
    private static final Pattern WITH_UNIT =
            Pattern.compile("[-(]?\\p{Sc}\\h?-?\\d[\\d.,]*\\)?|-?\\d[\\d.,]*\\h?[\\p{Sc}%]");
    /** Codes, which a number would lose a zero of. */
    private static final Pattern LEADING_ZERO = Pattern.compile("[+-]?0\\d");

    /** How many values of one kind there are, and the first of them. */
    private static final class Tally {
        final String example;
        final long line;
        long count;

        Tally(String example, long line) {
            this.example = example;
            this.line = line;
        }
    }

    private final Map<ValueKind, Tally> tallies = new EnumMap<>(ValueKind.class);
    private final StringKinds strings = new StringKinds();
    private final NumberRange withPoint = new NumberRange();
    private final NumberRange withComma = new NumberRange();
    private boolean provesDayFirst;
    private boolean provesMonthFirst;

    /** Whether a field by itself would make a column VARCHAR. */
    public static boolean isText(String field) {
        ColumnProfile profile = new ColumnProfile();
        byte[] bytes = field.getBytes(UTF_8);
        profile.addField(bytes, 0, bytes.length, 0);
        return profile.has(ValueKind.TEXT);
    }

    /** Adds a value that may be of any kind. */
    public void addField(byte[] data, int start, int end, long line) {
        if (count(ValueKind.TEXT) > MAX_STRAYS) {
            return;
        }
        ValueKind kind = addPlainNumber(data, start, end)
                ? ValueKind.NUMBER
                : strings.isIsoDate(data, start, end)
                        ? ValueKind.DATE
                        : examineField(new String(data, start, end - start, UTF_8).strip());
        add(kind, data, start, end, line);
    }

    /** Adds a value that its file marks as a string, and which is therefore neither a number nor a boolean. */
    public void addString(byte[] data, int start, int end, long line) {
        if (count(ValueKind.TEXT) <= MAX_STRAYS) {
            ValueKind kind = strings.isIsoDate(data, start, end)
                    ? ValueKind.DATE
                    : examineString(new String(data, start, end - start, UTF_8));
            add(kind, data, start, end, line);
        }
    }

    /** Adds a value whose kind is known, and is not NUMBER. */
    public void add(ValueKind kind, byte[] data, int start, int end, long line) {
        Tally tally = tallies.get(kind);
        if (tally == null) {
            tally = new Tally(new String(data, start, Math.min(end - start, MAX_EXAMPLE_BYTES), UTF_8), line);
            tallies.put(kind, tally);
        }
        tally.count++;
    }

    /** Adds the profile of a later part of the file. */
    public void merge(ColumnProfile later, long linesBefore) {
        later.tallies.forEach((kind, tally) -> {
            Tally sum = tallies.computeIfAbsent(kind, _ -> new Tally(tally.example, linesBefore + tally.line));
            sum.count += tally.count;
        });
        withPoint.merge(later.withPoint);
        withComma.merge(later.withComma);
        provesDayFirst |= later.provesDayFirst;
        provesMonthFirst |= later.provesMonthFirst;
    }

    public boolean isEmpty() {
        return tallies.isEmpty();
    }

    /** A column for a new table. If a few values make it text, {@code notes} is told which. */
    public Column column(String name, Spelling spelling, Consumer<String> notes) {
        DataType type = type(spelling.decimalComma());
        String reason = type.equals(DataType.VARCHAR) ? whyText() : null;
        if (reason != null) {
            notes.accept("column \"%s\" is VARCHAR, since %s".formatted(name, reason));
        }
        return Column.of(name, type);
    }

    NumberRange numbers(boolean decimalComma) {
        return decimalComma ? withComma : withPoint;
    }

    boolean provesOrder(boolean dayFirst) {
        return dayFirst ? provesDayFirst : provesMonthFirst;
    }

    /** The type that loses nothing of any value. */
    DataType type(boolean decimalComma) {
        Set<ValueKind> kinds = tallies.keySet();
        if (kinds.isEmpty() || (provesDayFirst && provesMonthFirst)) {
            return DataType.VARCHAR;
        } else if (kinds.equals(EnumSet.of(ValueKind.DATE, ValueKind.TIMESTAMP))) {
            return DataType.TIMESTAMP;
        } else if (has(ValueKind.NESTED)
                && EnumSet.of(ValueKind.NESTED, ValueKind.NUMBER, ValueKind.BOOLEAN)
                        .containsAll(kinds)) {
            return DataType.JSON;
        }
        return switch (kinds.size() == 1 ? kinds.iterator().next() : ValueKind.TEXT) {
            case BOOLEAN -> DataType.BOOLEAN;
            case NUMBER -> numbers(decimalComma).type();
            case DATE -> DataType.DATE;
            case TIME -> DataType.TIME;
            case TIMESTAMP -> DataType.TIMESTAMP;
            case TIMESTAMPTZ -> DataType.TIMESTAMPTZ;
            case UUID -> DataType.UUID;
            case NESTED, TEXT -> DataType.VARCHAR;
        };
    }

    /** Why a column with values that look like more than text is VARCHAR. Null if it is text by design. */
    private @Nullable String whyText() {
        Tally text = tallies.get(ValueKind.TEXT);
        if (text != null && WITH_UNIT.matcher(text.example).matches()) {
            return "\"%s\" on line %d has a unit".formatted(text.example, text.line);
        }
        long texts = count(ValueKind.TEXT);
        long all = tallies.values().stream().mapToLong(tally -> tally.count).sum();
        if (texts > MAX_STRAYS || 2 * texts > all || isEmpty()) {
            return null;
        }
        Map<ValueKind, Tally> others = new EnumMap<>(tallies);
        tallies.keySet().stream()
                .filter(kind -> kind != ValueKind.TEXT)
                .max(Comparator.comparingLong(this::count))
                .ifPresent(others::remove);
        if (!others.isEmpty()) {
            Tally stray = List.copyOf(others.values()).getLast();
            return "\"%s\" on line %d is unlike its other values".formatted(stray.example, stray.line);
        }
        return has(ValueKind.NUMBER)
                ? "its values resemble codes, mix decimal marks, or have too many digits for a number"
                : "some dates have the day first, and others the month";
    }

    private boolean has(ValueKind kind) {
        return tallies.containsKey(kind);
    }

    private long count(ValueKind kind) {
        Tally tally = tallies.get(kind);
        return tally == null ? 0 : tally.count;
    }

    /** The fast path, for a short number as programs write it. */
    private boolean addPlainNumber(byte[] data, int start, int end) {
        int first = start < end && data[start] == '-' ? start + 1 : start;
        if (first == end || end - first > NumberRange.SAFE_DIGITS) {
            return false;
        }
        int point = end;
        for (int at = first; at < end; at++) {
            if (data[at] == '.' && point == end && at > first && at < end - 1) {
                point = at;
            } else if (data[at] < '0' || data[at] > '9') {
                return false;
            }
        }
        int before = point - first;
        int after = Math.max(0, end - point - 1);
        if (data[first] == '0' && before > 1) {
            return false;
        }
        withPoint.addShort(before, after);
        if (after == 0 || (after == 3 && before <= 3 && data[first] != '0')) {
            withComma.addShort(before + after, 0);
        } else {
            withComma.add(null);
        }
        return true;
    }

    private ValueKind examineField(String text) {
        if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
            return ValueKind.BOOLEAN;
        } else if (NON_FINITE.matcher(text).matches()) {
            withPoint.addNonFinite();
            withComma.addNonFinite();
            return ValueKind.NUMBER;
        }
        WrittenNumber pointed = WrittenNumber.read(text, false);
        WrittenNumber commaed = WrittenNumber.read(text, true);
        WrittenNumber either = pointed != null ? pointed : commaed;
        if (either == null) {
            return examineString(text);
        } else if (LEADING_ZERO.matcher(either.plain()).lookingAt()) {
            return ValueKind.TEXT;
        }
        withPoint.add(pointed);
        withComma.add(commaed);
        return ValueKind.NUMBER;
    }

    private ValueKind examineString(String text) {
        WrittenDate date = WrittenDate.read(text);
        ValueKind kind = strings.of(date == null ? text : date.iso(date.provesDayFirst()));
        if (date != null && kind != ValueKind.TEXT) {
            provesDayFirst |= date.provesDayFirst();
            provesMonthFirst |= date.provesMonthFirst();
        }
        return kind;
    }
}
