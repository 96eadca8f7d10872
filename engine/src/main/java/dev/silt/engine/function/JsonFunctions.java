package dev.silt.engine.function;

import static dev.silt.engine.function.JsonWalker.NONE;
import static dev.silt.engine.type.DataType.BIGINT;
import static dev.silt.engine.type.DataType.BOOLEAN;
import static dev.silt.engine.type.DataType.INTEGER;
import static dev.silt.engine.type.DataType.JSON;
import static dev.silt.engine.type.DataType.VARCHAR;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.RowKernels;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.text.Json;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.type.TypeKind;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads and builds JSON. Values keep the text that they were given. */
final class JsonFunctions {
    /** One step down: a key of an object or, if it is a number, an index of an array. */
    private static final class Step {
        private final byte[] key;
        private final long index;

        Step(String name) {
            key = name.getBytes(UTF_8);
            index = name.matches("-?\\d{1,18}") ? Long.parseLong(name) : Long.MAX_VALUE;
        }

        int follow(JsonWalker json, int value) {
            return json.data()[value] == '[' ? json.element(value, index) : json.field(value, key, 0, key.length);
        }
    }

    private JsonFunctions() {}

    static void register(FunctionLibrary library) {
        for (DataType result : List.of(JSON, VARCHAR)) {
            String arrow = result.equals(JSON) ? ">" : ">>";
            library.add("-" + arrow, List.of(JSON, VARCHAR), result, JsonFunctions::field);
            library.add("-" + arrow, List.of(JSON, BIGINT), result, row -> {
                JsonWalker json = JsonWalker.of(row, 0);
                setValue(row, json, json.element(json.root(), row.getLong(1)));
            });
            library.add("#" + arrow, List.of(JSON, VARCHAR), result, JsonFunctions::pathLiteral);
            String name = result.equals(JSON) ? "_extract_path" : "_extract_path_text";
            ScalarFunction function = new ScalarFunction("json" + name, RowKernels.of(JsonFunctions::pathArguments));
            library.rule("json" + name + " jsonb" + name, arguments -> {
                List<Expression> cast = new ArrayList<>();
                for (Expression argument : arguments) {
                    cast.add(Coercion.implicit(argument, cast.isEmpty() ? JSON : VARCHAR));
                }
                return cast.size() < 2 ? null : new Call(function, cast, result);
            });
        }
        library.add("json_typeof jsonb_typeof", List.of(JSON), VARCHAR, row -> {
            JsonWalker json = JsonWalker.of(row, 0);
            row.setString(json.typeOf(json.root()));
        });
        library.add("json_array_length jsonb_array_length", List.of(JSON), INTEGER, JsonFunctions::arrayLength);
        library.add("? jsonb_exists", List.of(JSON, VARCHAR), BOOLEAN, JsonFunctions::exists);
        library.add("@>", List.of(JSON, JSON), BOOLEAN, JsonFunctions::contains);
        library.define(
                "<@", List.of(JSON, JSON), arguments -> FunctionLibrary.call("@>", arguments.get(1), arguments.get(0)));

        ValueFormatter.Style iso = ValueFormatter.Style.ISO;
        ScalarFunction.Trait nulls = ScalarFunction.Trait.ACCEPTS_NULLS;
        library.variadic(
                "json_build_array jsonb_build_array",
                JSON,
                StringBuilders.formatting(iso, (row, formatters) -> build(row, formatters, false)),
                nulls);
        library.variadic(
                "json_build_object jsonb_build_object",
                JSON,
                StringBuilders.formatting(iso, (row, formatters) -> build(row, formatters, true)),
                nulls);
        ScalarFunction toJson = new ScalarFunction("to_json", StringBuilders.formatting(iso, (row, formatters) -> {
            TextBuffer out = row.buffer();
            write(row, 0, formatters[0], false, out);
            row.setBytes(out);
        }));
        library.rule(
                "to_json to_jsonb",
                arguments -> arguments.size() == 1
                        ? new Call(toJson, List.of(Coercion.resolve(arguments.getFirst())), JSON)
                        : null);
    }

    private static void field(Row row) {
        JsonWalker json = JsonWalker.of(row, 0);
        setValue(row, json, json.field(json.root(), row.data(1), row.start(1), row.end(1)));
    }

    private static void pathLiteral(Row row) {
        JsonWalker json = JsonWalker.of(row, 0);
        int value = json.root();
        for (Step step : row.parsed(1, Step[].class, JsonFunctions::parsePath)) {
            value = value == NONE ? NONE : step.follow(json, value);
        }
        setValue(row, json, value);
    }

    private static void pathArguments(Row row) {
        JsonWalker json = JsonWalker.of(row, 0);
        int value = json.root();
        for (int i = 1; i < row.argumentCount() && value != NONE; i++) {
            value = row.parsed(i, Step.class, Step::new).follow(json, value);
        }
        setValue(row, json, value);
    }

    /** Reads a path written as a PostgreSQL array, such as <code>{a,0,"b c"}</code>. */
    private static Step[] parsePath(String text) {
        String path = text.strip();
        if (!path.startsWith("{") || !path.endsWith("}")) {
            throw FunctionLibrary.invalid("\"" + text + "\" is not a path; write it as '{a,0,b}'");
        }
        List<Step> steps = new ArrayList<>();
        Matcher item = Pattern.compile("\"((?:[^\"\\\\]|\\\\.)*)\"|[^,\\s](?:[^,]*[^,\\s])?")
                .matcher(path.substring(1, path.length() - 1));
        while (item.find()) {
            steps.add(new Step(
                    item.group(1) == null ? item.group() : item.group(1).replaceAll("\\\\(.)", "$1")));
        }
        return steps.toArray(Step[]::new);
    }

    /** As text, a string loses its quotes and JSON's null is NULL. */
    private static void setValue(Row row, JsonWalker json, int value) {
        boolean asText = row.resultType().kind() == TypeKind.VARCHAR;
        if (value == NONE || (asText && json.data()[value] == 'n')) {
            row.setNull();
            return;
        }
        int end = json.end(value);
        if (!asText || json.data()[value] != '"') {
            row.setBytes(json.data(), value, end);
        } else if (json.hasEscapes(value, end)) {
            byte[] text = json.unquote(value);
            row.setBytes(text, 0, text.length);
        } else {
            row.setBytes(json.data(), value + 1, end - 1);
        }
    }

    private static void arrayLength(Row row) {
        JsonWalker json = JsonWalker.of(row, 0);
        if (json.data()[json.root()] != '[') {
            throw FunctionLibrary.invalid("cannot take the array length of a JSON " + json.typeOf(json.root()));
        }
        row.setLong(json.length(json.root()));
    }

    private static void exists(Row row) {
        JsonWalker json = JsonWalker.of(row, 0);
        int root = json.root();
        boolean found = json.field(root, row.data(1), row.start(1), row.end(1)) != NONE
                || json.isString(root, row.data(1), row.start(1), row.end(1));
        for (int at = json.data()[root] == '[' ? json.first(root) : NONE; at != NONE && !found; at = json.next(at)) {
            found = json.isString(at, row.data(1), row.start(1), row.end(1));
        }
        row.setBoolean(found);
    }

    private static void contains(Row row) {
        JsonWalker outer = JsonWalker.of(row, 0);
        JsonWalker inner = JsonWalker.of(row, 1);
        byte kind = inner.data()[inner.root()];
        // At the top only, an array contains its plain elements.
        row.setBoolean(
                (outer.data()[outer.root()] == '[' && kind != '[' && kind != '{')
                        ? anyContains(outer, outer.root(), inner, inner.root())
                        : contains(outer, outer.root(), inner, inner.root()));
    }

    private static boolean contains(JsonWalker outer, int value, JsonWalker inner, int wanted) {
        String type = inner.typeOf(wanted);
        if (value == NONE || !outer.typeOf(value).equals(type)) {
            return false;
        }
        return switch (type) {
            case "object" -> containsFields(outer, value, inner, wanted);
            case "array" -> containsElements(outer, value, inner, wanted);
            case "string" -> Arrays.equals(outer.unquote(value), inner.unquote(wanted));
            case "number" -> number(outer, value).compareTo(number(inner, wanted)) == 0;
            default -> outer.data()[value] == inner.data()[wanted];
        };
    }

    private static boolean containsFields(JsonWalker outer, int object, JsonWalker inner, int wanted) {
        for (int key = inner.first(wanted); key != NONE; key = inner.next(inner.next(key))) {
            byte[] name = inner.unquote(key);
            if (!contains(outer, outer.field(object, name, 0, name.length), inner, inner.next(key))) {
                return false;
            }
        }
        return true;
    }

    private static boolean containsElements(JsonWalker outer, int array, JsonWalker inner, int wanted) {
        for (int element = inner.first(wanted); element != NONE; element = inner.next(element)) {
            if (!anyContains(outer, array, inner, element)) {
                return false;
            }
        }
        return true;
    }

    private static boolean anyContains(JsonWalker outer, int array, JsonWalker inner, int wanted) {
        for (int element = outer.first(array); element != NONE; element = outer.next(element)) {
            if (contains(outer, element, inner, wanted)) {
                return true;
            }
        }
        return false;
    }

    private static BigDecimal number(JsonWalker json, int value) {
        try {
            return new BigDecimal(new String(json.data(), value, json.end(value) - value, UTF_8));
        } catch (NumberFormatException hugeExponent) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "a JSON number is out of range", hugeExponent);
        }
    }

    private static void build(Row row, ValueFormatter[] formatters, boolean object) {
        if (object && formatters.length % 2 != 0) {
            throw FunctionLibrary.invalid("a JSON object needs a value for each key");
        }
        TextBuffer out = row.buffer().append(object ? '{' : '[');
        for (int i = 0; i < formatters.length; i++) {
            boolean isKey = object && i % 2 == 0;
            if (isKey && row.isNull(i)) {
                throw FunctionLibrary.invalid("a JSON key must not be NULL");
            }
            out.append(i == 0 ? "" : object && !isKey ? " : " : ", ");
            write(row, i, formatters[i], isKey, out);
        }
        row.setBytes(out.append(object ? '}' : ']'));
    }

    private static void write(Row row, int argument, ValueFormatter formatter, boolean isKey, TextBuffer out) {
        if (row.isNull(argument)) {
            out.append("null");
            return;
        }
        DataType type = row.type(argument);
        boolean bare = type.layout() == Layout.FLOAT64
                ? Double.isFinite(row.getDouble(argument))
                : type.isNumeric() || type.equals(BOOLEAN) || type.equals(JSON);
        int start = out.length();
        row.appendFormatted(out, argument, formatter);
        if (isKey || !bare) {
            byte[] text = Arrays.copyOfRange(out.data(), start, out.length());
            out.truncate(start);
            Json.quote(text, 0, text.length, out);
        }
    }
}
