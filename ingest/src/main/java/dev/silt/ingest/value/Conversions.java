package dev.silt.ingest.value;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.silt.engine.text.Json;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import dev.silt.ingest.definition.DecodingOptions;
import dev.silt.ingest.definition.DecodingOptions.BinaryEncoding;
import dev.silt.ingest.definition.DecodingOptions.Format;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.shape.Field;
import dev.silt.ingest.shape.WireType;
import dev.silt.ingest.value.ValueReader.Conversion;
import java.math.BigInteger;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;

/** The rarer pairs of field and column. */
final class Conversions {
    /** A varying bit string declares this length or more, and so is not padded. */
    private static final int UNBOUNDED_BITS = 1 << 16;

    private Conversions() {}

    static Conversion choose(Field field, DataType column, DecodingOptions options) {
        ValueParser parser = new ValueParser(column, ValueParser.Mode.EXACT);
        return switch (field.wire()) {
            case BITS -> viaText(parser, json -> bits(json, field.size(), column.isNumeric()));
            case ENUM_INDEX, SET_BITS -> viaText(parser, json -> labels(json, field));
            case ARRAY, STRUCT -> new NestedReader(field, parser, options);
            case UNDECLARED, PLAIN -> literal(field, column, options, parser);
            default -> {
                if (column.kind() == TypeKind.VARBINARY) {
                    yield binary(field.wire() == WireType.LATIN1 ? Conversions::latin1 : Conversions::base64);
                }
                yield viaText(parser, field.type().kind() == TypeKind.TIME ? span(field) : spelled(field, options));
            }
        };
    }

    /** Reads a value as its field's own type, and spells that in ISO style. */
    private static Function<JsonReader, String> spelled(Field field, DecodingOptions options) {
        ValueReader reader = new ValueReader(field, field.type(), options);
        ValueFormatter formatter = new ValueFormatter(field.type(), ValueFormatter.Style.ISO);
        ValueVector scratch = ValueVector.create(field.type().layout(), 1);
        return json -> {
            scratch.reset(0);
            reader.read(json, scratch);
            return formatter.toString(scratch, 0);
        };
    }

    /** Decodes the text, in either alphabet. */
    static byte[] base64(JsonReader json) {
        String text = json.textAsString();
        try {
            return (text.indexOf('-') >= 0 || text.indexOf('_') >= 0 ? Base64.getUrlDecoder() : Base64.getDecoder())
                    .decode(text);
        } catch (IllegalArgumentException e) {
            throw ValueReader.invalid("the value is not base64: " + e.getMessage());
        }
    }

    private static Conversion literal(Field field, DataType column, DecodingOptions options, ValueParser parser) {
        if (column.kind() == TypeKind.VARBINARY) {
            boolean hexadecimal = options.binaryEncoding() == BinaryEncoding.HEX;
            return binary(
                    options.format() == Format.CANAL
                            ? Conversions::latin1
                            : hexadecimal ? Conversions::hex : Conversions::base64);
        }
        // These formats write a JSON column as it is, where the others wrap it in a string.
        boolean inline = column.kind() == TypeKind.JSON
                && field.wire() == WireType.UNDECLARED
                && (options.format() == Format.JSON || options.format() == Format.MAXWELL);
        return (json, target) -> {
            int start = json.position();
            json.readText();
            if (inline && !isDocument(json)) {
                json.seek(start);
                json.readRaw();
            }
            parser.parse(json.text(), json.textStart(), json.textLength(), target);
        };
    }

    private static boolean isDocument(JsonReader json) {
        int first = json.textLength() == 0 ? 0 : json.text()[json.textStart()];
        return (first == '{' || first == '[') && Json.isValid(json.text(), json.textStart(), json.textLength());
    }

    private static Conversion viaText(ValueParser parser, Function<JsonReader, String> spelling) {
        return (json, target) -> parser.parse(spelling.apply(json), target);
    }

    private static Conversion binary(Function<JsonReader, byte[]> decoder) {
        return (json, target) -> {
            json.readString();
            ((BytesVector) target).append(decoder.apply(json));
        };
    }

    private static byte[] hex(JsonReader json) {
        try {
            return HexFormat.of().parseHex(json.textAsString());
        } catch (IllegalArgumentException e) {
            throw ValueReader.invalid("the value is not hexadecimal: " + e.getMessage());
        }
    }

    private static byte[] latin1(JsonReader json) {
        String text = json.textAsString();
        if (!ISO_8859_1.newEncoder().canEncode(text)) {
            throw ValueReader.invalid("the value is not binary written as one character per byte");
        }
        return text.getBytes(ISO_8859_1);
    }

    /** MySQL's TIME is a span, which may be negative or longer than a day. */
    private static Function<JsonReader, String> span(Field field) {
        ValueFormatter formatter = new ValueFormatter(DataType.TIME, ValueFormatter.Style.ISO);
        return json -> {
            if (!json.tryInteger()
                    || (field.wire() == WireType.MILLISECONDS && json.integer() != (int) json.integer())) {
                throw ValueReader.invalid("the value is not a time, which its schema says is a whole number");
            }
            long count = json.integer();
            long micros = field.wire() == WireType.MILLISECONDS
                    ? count * 1000
                    : field.wire() == WireType.NANOSECONDS ? count / 1000 : count;
            return (micros < 0 ? "-" : "") + formatter.toString(Values.single(DataType.BIGINT, Math.abs(micros)), 0);
        };
    }

    private static String bits(JsonReader json, int length, boolean asNumber) {
        json.readString();
        byte[] littleEndian = base64(json);
        byte[] bigEndian = new byte[littleEndian.length];
        for (int i = 0; i < bigEndian.length; i++) {
            bigEndian[i] = littleEndian[bigEndian.length - 1 - i];
        }
        String digits = new BigInteger(1, bigEndian).toString(asNumber ? 10 : 2);
        return asNumber || length >= UNBOUNDED_BITS
                ? digits
                : "0".repeat(Math.max(0, length - digits.length())) + digits;
    }

    private static String labels(JsonReader json, Field field) {
        json.readText();
        String text = json.textAsString();
        if (!text.matches("\\d{1,20}")) {
            return text;
        }
        BigInteger number = new BigInteger(text);
        List<Field> labels = field.children();
        boolean single = field.wire() == WireType.ENUM_INDEX;
        if (single ? number.compareTo(BigInteger.valueOf(labels.size())) > 0 : number.bitLength() > labels.size()) {
            throw ValueReader.invalid("%s names none of the %d labels".formatted(text, labels.size()));
        }
        StringJoiner chosen = new StringJoiner(",");
        for (int i = 0; i < labels.size(); i++) {
            if (single ? number.intValue() == i + 1 : number.testBit(i)) {
                chosen.add(labels.get(i).name());
            }
        }
        return chosen.toString();
    }
}
