package dev.silt.engine.function;

import static dev.silt.engine.type.DataType.BIGINT;
import static dev.silt.engine.type.DataType.BOOLEAN;
import static dev.silt.engine.type.DataType.INTEGER;
import static dev.silt.engine.type.DataType.VARBINARY;
import static dev.silt.engine.type.DataType.VARCHAR;

import dev.silt.engine.kernel.Effort;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.text.Utf8;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import java.util.Arrays;
import java.util.List;

/** The functions that measure text, search it, or return a part of it. Positions count characters from 1. */
final class StringSlices {
    private static final ScalarFunction.Trait SAFE = ScalarFunction.Trait.NEVER_FAILS;

    private StringSlices() {}

    static void register(FunctionLibrary library) {
        List<DataType> text = List.of(VARCHAR);
        List<DataType> twoTexts = List.of(VARCHAR, VARCHAR);
        library.add("length char_length character_length", text, INTEGER, row -> row.setLong(characters(row, 0)), SAFE);
        library.add("length", List.of(VARBINARY), INTEGER, row -> row.setLong(row.length(0)), SAFE);
        for (DataType type : List.of(VARCHAR, VARBINARY)) {
            library.add("octet_length", List.of(type), INTEGER, row -> row.setLong(row.length(0)), SAFE);
            library.add("bit_length", List.of(type), INTEGER, row -> row.setExact(8L * row.length(0)));
            library.add("substring substr", List.of(type, BIGINT), type, StringSlices::substring);
            library.add("substring substr", List.of(type, BIGINT, BIGINT), type, StringSlices::substring);
        }
        library.add("left", List.of(VARCHAR, BIGINT), VARCHAR, StringSlices::left);
        library.add("right", List.of(VARCHAR, BIGINT), VARCHAR, StringSlices::right);
        library.addOptional("btrim trim", 1, twoTexts, VARCHAR, row -> trim(row, true, true));
        library.addOptional("ltrim", 1, twoTexts, VARCHAR, row -> trim(row, true, false));
        library.addOptional("rtrim", 1, twoTexts, VARCHAR, row -> trim(row, false, true));
        library.add("strpos", twoTexts, INTEGER, StringSlices::position, SAFE);
        library.define(
                "position", twoTexts, arguments -> FunctionLibrary.call("strpos", arguments.get(1), arguments.get(0)));
        library.add("starts_with ^@", twoTexts, BOOLEAN, StringSlices::startsWith, SAFE);
        library.add("split_part", List.of(VARCHAR, VARCHAR, BIGINT), VARCHAR, StringSlices::splitPart);
        library.add(
                "ascii",
                text,
                INTEGER,
                row -> row.setLong(row.length(0) == 0 ? 0 : row.getString(0).codePointAt(0)),
                SAFE);
    }

    static int characters(Row row, int argument) {
        return Utf8.countCharacters(row.data(argument), row.start(argument), row.end(argument));
    }

    /** The byte at which the second argument next occurs in the first, or -1. */
    static int find(Row row, int from) {
        return find(row.effort(), row.data(0), from, row.end(0), row.data(1), row.start(1), row.length(1));
    }

    static int find(Effort effort, byte[] data, int from, int to, byte[] needle, int start, int length) {
        if (length == 0) {
            return from;
        }
        int limit = to - length + 1;
        int at = Utf8.indexOf(data, from, limit, needle[start]);
        while (at < limit && length > 1 && !Arrays.equals(data, at, at + length, needle, start, start + length)) {
            effort.spend(length);
            at = Utf8.indexOf(data, at + 1, limit, needle[start]);
        }
        effort.spend(at - from);
        return at < limit ? at : -1;
    }

    // No text is longer, and sums of such numbers cannot overflow.
    private static long count(Row row, int argument) {
        return Math.clamp(row.getLong(argument), -(1L << 40), 1L << 40);
    }

    private static void substring(Row row) {
        long first = count(row, 1);
        long taken = row.argumentCount() == 2 ? Long.MAX_VALUE : count(row, 2);
        if (taken < 0) {
            throw FunctionLibrary.invalid("a substring's length must not be negative");
        }
        int from = skip(row, row.start(0), Math.max(first - 1, 0));
        row.setBytes(row.data(0), from, skip(row, from, Math.max(taken + Math.min(first - 1, 0), 0)));
    }

    private static int skip(Row row, int from, long units) {
        return row.type(0).kind() == TypeKind.VARBINARY
                ? from + (int) Math.min(units, row.end(0) - from)
                : Utf8.skip(row.data(0), from, row.end(0), units);
    }

    private static void left(Row row) {
        long wanted = count(row, 1);
        row.setBytes(
                row.data(0), row.start(0), skip(row, row.start(0), wanted < 0 ? characters(row, 0) + wanted : wanted));
    }

    private static void right(Row row) {
        long wanted = count(row, 1);
        row.setBytes(
                row.data(0), skip(row, row.start(0), wanted < 0 ? -wanted : characters(row, 0) - wanted), row.end(0));
    }

    private static void trim(Row row, boolean leading, boolean trailing) {
        byte[] data = row.data(0);
        int from = row.start(0);
        int to = row.end(0);
        while (leading && from < to) {
            int next = Utf8.skip(data, from, to, 1);
            if (!isTrimmed(row, from, next)) {
                break;
            }
            from = next;
        }
        while (trailing && from < to) {
            int previous = to - 1;
            while (previous > from && Utf8.isContinuation(data[previous])) {
                previous--;
            }
            if (!isTrimmed(row, previous, to)) {
                break;
            }
            to = previous;
        }
        row.setBytes(data, from, to);
    }

    private static boolean isTrimmed(Row row, int character, int next) {
        return row.argumentCount() == 1
                ? row.data(0)[character] == ' '
                : find(row.effort(), row.data(1), row.start(1), row.end(1), row.data(0), character, next - character)
                        >= 0;
    }

    private static void position(Row row) {
        int found = find(row, row.start(0));
        row.setLong(found < 0 ? 0 : Utf8.countCharacters(row.data(0), row.start(0), found) + 1);
    }

    private static void startsWith(Row row) {
        int end = Math.min(row.end(0), row.start(0) + row.length(1));
        row.setBoolean(Arrays.equals(row.data(0), row.start(0), end, row.data(1), row.start(1), row.end(1)));
    }

    private static void splitPart(Row row) {
        long wanted = count(row, 2);
        if (wanted == 0) {
            throw FunctionLibrary.invalid("split_part counts fields from 1, or from -1 at the end");
        }
        if (wanted < 0) {
            wanted++;
            for (int at = row.start(0); at >= 0; at = nextField(row, at)) {
                wanted++;
            }
        }
        int from = wanted > 0 ? row.start(0) : -1;
        for (long field = 1; field < wanted && from >= 0; field++) {
            from = nextField(row, from);
        }
        if (from < 0) {
            row.setBytes(row.buffer());
        } else {
            int next = nextField(row, from);
            row.setBytes(row.data(0), from, next < 0 ? row.end(0) : next - row.length(1));
        }
    }

    private static int nextField(Row row, int from) {
        int found = row.length(1) == 0 ? -1 : find(row, from);
        return found < 0 ? -1 : found + row.length(1);
    }
}
