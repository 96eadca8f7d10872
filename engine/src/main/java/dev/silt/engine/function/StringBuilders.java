package dev.silt.engine.function;

import static dev.silt.engine.type.DataType.BIGINT;
import static dev.silt.engine.type.DataType.INTEGER;
import static dev.silt.engine.type.DataType.VARBINARY;
import static dev.silt.engine.type.DataType.VARCHAR;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.Kernel;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.RowKernels;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.simd.ByteSearch;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.Utf8;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.type.TypeKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The functions that build new text. Only ASCII letters have a case, as under the C collation. */
final class StringBuilders {
    private static final byte[] SPACE = {' '};

    /** A row function that writes arguments of any type as text. */
    interface Formatting {
        void apply(Row row, ValueFormatter[] formatters);
    }

    private StringBuilders() {}

    static void register(FunctionLibrary library) {
        List<DataType> text = List.of(VARCHAR);
        List<DataType> threeTexts = List.of(VARCHAR, VARCHAR, VARCHAR);
        library.add("lower", text, VARCHAR, row -> changeCase(row, 'A'));
        library.add("upper", text, VARCHAR, row -> changeCase(row, 'a'));
        library.add("initcap", text, VARCHAR, StringBuilders::capitalize);
        library.add("reverse", text, VARCHAR, StringBuilders::reverse);
        library.add("repeat", List.of(VARCHAR, BIGINT), VARCHAR, StringBuilders::repeat);
        library.addOptional("lpad", 2, List.of(VARCHAR, BIGINT, VARCHAR), VARCHAR, row -> pad(row, true));
        library.addOptional("rpad", 2, List.of(VARCHAR, BIGINT, VARCHAR), VARCHAR, row -> pad(row, false));
        library.add("replace", threeTexts, VARCHAR, StringBuilders::replace);
        library.add("translate", threeTexts, VARCHAR, StringBuilders::translate);
        library.addOptional(
                "overlay", 3, List.of(VARCHAR, VARCHAR, INTEGER, INTEGER), VARCHAR, StringBuilders::overlay);
        library.add("chr", List.of(BIGINT), VARCHAR, StringBuilders::character);
        library.add("quote_literal", text, VARCHAR, row -> row.setString(quoteLiteral(row.getString(0))));

        for (DataType type : List.of(VARCHAR, VARBINARY)) {
            library.add("||", List.of(type, type), type, row -> {
                TextBuffer out = row.buffer();
                row.appendTo(out, 0);
                row.appendTo(out, 1);
                row.setBytes(out);
            });
        }
        library.rule("||", StringBuilders::concatenateMixed);
        ScalarFunction.Trait[] traits = {ScalarFunction.Trait.ACCEPTS_NULLS, ScalarFunction.Trait.STABLE};
        ValueFormatter.Style style = ValueFormatter.Style.POSTGRES;
        library.variadic(
                "concat", VARCHAR, formatting(style, (row, formatters) -> join(row, formatters, false)), traits);
        library.variadic(
                "concat_ws", VARCHAR, formatting(style, (row, formatters) -> join(row, formatters, true)), traits);
        library.variadic("format", VARCHAR, formatting(style, StringBuilders::format), traits);
    }

    static Kernel.Factory formatting(ValueFormatter.Style style, Formatting body) {
        return (types, resultType, context) -> {
            ValueFormatter[] formatters = types.stream()
                    .map(type -> new ValueFormatter(type, style, context.zone()))
                    .toArray(ValueFormatter[]::new);
            return RowKernels.create(row -> body.apply(row, formatters), types, resultType, context);
        };
    }

    /** Text joined with another type takes that type as text. */
    private static @Nullable Expression concatenateMixed(List<Expression> arguments) {
        boolean oneText = arguments.size() == 2
                && (arguments.get(0).type().kind() == TypeKind.VARCHAR)
                        != (arguments.get(1).type().kind() == TypeKind.VARCHAR);
        if (!oneText
                || arguments.stream()
                        .anyMatch(argument -> argument.type().layout() == Layout.BYTES
                                && argument.type().kind() != TypeKind.VARCHAR)) {
            return null;
        }
        return FunctionCatalog.call(
                "||",
                arguments.stream()
                        .map(argument -> Coercion.cast(argument, VARCHAR, CastMode.EXPLICIT))
                        .toList());
    }

    private static void changeCase(Row row, char firstLetter) {
        TextBuffer out = row.buffer();
        row.appendTo(out, 0);
        out.extend(-row.length(0) & (Long.BYTES - 1));
        Utf8.swapCase(out.data(), out.length(), firstLetter);
        row.setBytes(out.data(), 0, row.length(0));
    }

    private static void capitalize(Row row) {
        TextBuffer out = row.buffer();
        row.appendTo(out, 0);
        boolean inWord = false;
        for (int at = 0; at < out.length(); at++) {
            byte lower = ByteSearch.toLower(out.data()[at]);
            boolean letter = lower >= 'a' && lower <= 'z';
            out.data()[at] = letter && !inWord ? (byte) (lower ^ 0x20) : lower;
            inWord = letter || (lower >= '0' && lower <= '9');
        }
        row.setBytes(out);
    }

    private static void reverse(Row row) {
        row.checkSize(row.length(0));
        TextBuffer out = row.buffer();
        int end = row.end(0);
        for (int at = end - 1; at >= row.start(0); at--) {
            if (!Utf8.isContinuation(row.data(0)[at])) {
                out.append(row.data(0), at, end - at);
                end = at;
            }
        }
        row.setBytes(out);
    }

    private static void repeat(Row row) {
        long times = row.length(0) == 0 ? 0 : Math.clamp(row.getLong(1), 0, Integer.MAX_VALUE);
        row.checkSize(times * row.length(0));
        row.setBytes(appendCopies(row.buffer(), row.data(0), row.start(0), row.length(0), times));
    }

    /** Doubles what it has written, since a call for each copy of a short text is slow. */
    private static TextBuffer appendCopies(TextBuffer out, byte[] data, int start, int length, long times) {
        int first = out.length();
        int total = (int) (times * length);
        out.append(data, start, Math.min(length, total));
        for (int written = length; written < total; written = out.length() - first) {
            out.append(out.data(), first, Math.min(written, total - written));
        }
        return out;
    }

    private static void pad(Row row, boolean onLeft) {
        long wanted = Math.clamp(row.getLong(1), 0, Integer.MAX_VALUE);
        long missing = wanted - StringSlices.characters(row, 0);
        boolean custom = row.argumentCount() == 3;
        if (missing <= 0 || (custom && row.length(2) == 0)) {
            row.setBytes(row.data(0), row.start(0), Utf8.skip(row.data(0), row.start(0), row.end(0), wanted));
            return;
        }
        byte[] fill = custom ? row.data(2) : SPACE;
        int start = custom ? row.start(2) : 0;
        int length = custom ? row.length(2) : 1;
        int characters = Utf8.countCharacters(fill, start, start + length);
        int partial = Utf8.skip(fill, start, start + length, missing % characters) - start;
        row.checkSize(row.length(0) + missing / characters * length + partial);
        TextBuffer out = row.buffer();
        out.append(row.data(0), row.start(0), onLeft ? 0 : row.length(0));
        appendCopies(out, fill, start, length, missing / characters);
        out.append(fill, start, partial).append(row.data(0), row.start(0), onLeft ? row.length(0) : 0);
        row.setBytes(out);
    }

    private static void replace(Row row) {
        TextBuffer out = row.buffer();
        int from = row.start(0);
        int found = row.length(1) == 0 ? -1 : StringSlices.find(row, from);
        while (found >= 0) {
            row.appendTo(out.append(row.data(0), from, found - from), 2);
            from = found + row.length(1);
            found = StringSlices.find(row, from);
        }
        row.setBytes(out.append(row.data(0), from, row.end(0) - from));
    }

    private static void translate(Row row) {
        TextBuffer out = row.buffer();
        byte[] data = row.data(0);
        for (int at = row.start(0); at < row.end(0); ) {
            int next = Utf8.skip(data, at, row.end(0), 1);
            int found = StringSlices.find(row.effort(), row.data(1), row.start(1), row.end(1), data, at, next - at);
            if (found < 0) {
                out.append(data, at, next - at);
            } else {
                int index = Utf8.countCharacters(row.data(1), row.start(1), found);
                int from = Utf8.skip(row.data(2), row.start(2), row.end(2), index);
                out.append(row.data(2), from, Utf8.skip(row.data(2), from, row.end(2), 1) - from);
            }
            row.checkSize(out.length());
            at = next;
        }
        row.setBytes(out);
    }

    private static void overlay(Row row) {
        long kept = row.getLong(2) - 1;
        if (kept < 0) {
            throw FunctionLibrary.invalid("overlay counts positions from 1");
        }
        long replaced = row.argumentCount() == 4 ? row.getLong(3) : StringSlices.characters(row, 1);
        int head = Utf8.skip(row.data(0), row.start(0), row.end(0), kept);
        int tail = Utf8.skip(row.data(0), row.start(0), row.end(0), kept + replaced);
        TextBuffer out = row.buffer().append(row.data(0), row.start(0), head - row.start(0));
        row.appendTo(out, 1);
        row.setBytes(out.append(row.data(0), tail, row.end(0) - tail));
    }

    private static void character(Row row) {
        long code = row.getLong(0);
        if (code <= 0 || code > Character.MAX_CODE_POINT || Character.getType((int) code) == Character.SURROGATE) {
            throw FunctionLibrary.invalid(code + " is not the code of a character");
        }
        row.setString(Character.toString((int) code));
    }

    private static void join(Row row, ValueFormatter[] formatters, boolean separated) {
        if (separated && (formatters.length == 0 || row.isNull(0))) {
            row.setNull();
            return;
        }
        TextBuffer out = row.buffer();
        boolean first = true;
        for (int i = separated ? 1 : 0; i < formatters.length; i++) {
            if (!row.isNull(i)) {
                if (separated && !first) {
                    row.appendFormatted(out, 0, formatters[0]);
                }
                row.appendFormatted(out, i, formatters[i]);
                first = false;
            }
        }
        row.setBytes(out);
    }

    /** Supports {@code %s}, {@code %L} and {@code %%}. */
    private static void format(Row row, ValueFormatter[] formatters) {
        if (formatters.length == 0 || row.type(0).kind() != TypeKind.VARCHAR) {
            throw new SiltException(ErrorCode.TYPE_MISMATCH, "format takes a VARCHAR first");
        }
        if (row.isNull(0)) {
            row.setNull();
            return;
        }
        TextBuffer out = row.buffer();
        byte[] template = row.data(0);
        int next = 1;
        for (int at = row.start(0); at < row.end(0); at++) {
            if (template[at] != '%' || (++at < row.end(0) && template[at] == '%')) {
                out.appendByte(template[at]);
            } else if (at == row.end(0) || (template[at] != 's' && template[at] != 'L')) {
                throw FunctionLibrary.invalid("format supports %s, %L and %%");
            } else if (next == formatters.length) {
                throw FunctionLibrary.invalid("format has too few arguments");
            } else {
                formatArgument(row, next, formatters[next], template[at] == 'L', out);
                next++;
            }
        }
        row.setBytes(out);
    }

    private static void formatArgument(
            Row row, int argument, ValueFormatter formatter, boolean quoted, TextBuffer out) {
        if (row.isNull(argument)) {
            out.append(quoted ? "NULL" : "");
            return;
        }
        int start = out.length();
        row.appendFormatted(out, argument, formatter);
        if (quoted) {
            String value = new String(out.data(), start, out.length() - start, UTF_8);
            out.truncate(start);
            out.append(quoteLiteral(value));
        }
    }

    private static String quoteLiteral(String value) {
        return (value.indexOf('\\') < 0 ? "'" : "E'")
                + value.replace("\\", "\\\\").replace("'", "''") + "'";
    }
}
