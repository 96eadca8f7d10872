package dev.silt.ingest.value;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.ingest.definition.DecodingOptions;
import dev.silt.ingest.definition.DecodingOptions.DecimalEncoding;
import dev.silt.ingest.definition.DecodingOptions.Format;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.shape.Field;
import dev.silt.ingest.shape.WireType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads decimals that come as numbers, as text, as base64, or with a scale of their own. */
final class DecimalReader implements ValueReader.Conversion {
    /** Ten characters of base64 are seven bytes, which fit a long. */
    private static final int MAX_SHORT_CHARACTERS = 10;

    /** PostgreSQL's limit. It keeps a damaged scale from becoming a huge string. */
    private static final int MAX_SCALE = 16_383;

    private static final int MAX_UNSCALED_BYTES = 8192;
    private static final byte[] SEXTETS = sextets();

    private final DataType column;
    private final ValueParser parser;
    private final @Nullable DecimalEncoding encoding;
    private final boolean needsPadding;
    private final int scale;

    /** Unscaled values nearer zero than this go into the column as they are; 0 if none do. */
    private final long limit;

    DecimalReader(Field field, DataType column, DecodingOptions options) {
        this.column = column;
        parser = new ValueParser(column, ValueParser.Mode.EXACT);
        if (field.wire() == WireType.DECIMAL_BYTES) {
            encoding = DecimalEncoding.BASE64;
        } else if (field.wire() != WireType.UNDECLARED || options.format().isMysqlLog()) {
            encoding = DecimalEncoding.TEXT;
        } else {
            encoding = options.decimalEncoding();
        }
        // Words such as "none" are base64 too, and people write those.
        needsPadding = options.format() == Format.JSON;
        scale = field.wire() == WireType.DECIMAL_BYTES ? field.size() : column.scale();
        limit = column.kind() == TypeKind.DECIMAL && scale == column.scale()
                ? Int128Math.powerOfTen(Math.min(column.precision(), DataType.MAX_INT64_DECIMAL_DIGITS))
                : 0;
    }

    @Override
    public void read(JsonReader json, ValueVector target) {
        int first = json.peek();
        if (first == '{') {
            readVariable(json, target);
            return;
        }
        json.readText();
        if (first != '"' || !isBase64(json)) {
            parser.parse(json.text(), json.textStart(), json.textLength(), target);
        } else if (!tryShort(json.text(), json.textStart(), json.textLength(), target)) {
            append(new BigDecimal(unscaled(json), scale), target);
        }
    }

    private boolean isBase64(JsonReader json) {
        return encoding == null ? readsOnlyAsBase64(json) : encoding == DecimalEncoding.BASE64;
    }

    private boolean readsOnlyAsBase64(JsonReader json) {
        byte[] text = json.text();
        int end = json.textStart() + json.textLength();
        if (json.textLength() == 0 || json.textLength() % 4 != 0) {
            return false;
        }
        boolean numeric = true;
        for (int at = json.textStart(); at < end; at++) {
            byte next = text[at];
            if (SEXTETS[next & 0xFF] < 0 && next != '=') {
                return false;
            }
            numeric &= (next >= '0' && next <= '9') || next == '+' || next == 'e' || next == 'E';
        }
        numeric = numeric && json.textAsString().matches("\\+?\\d+([eE]\\+?\\d+)?");
        if (numeric || (needsPadding && text[end - 1] != '=')) {
            throw ValueReader.invalid("\"%s\" could be text or base64: set decimal_encoding to 'text' or 'base64'"
                    .formatted(json.textAsString()));
        }
        return true;
    }

    private boolean tryShort(byte[] text, int start, int length, ValueVector target) {
        int characters = length;
        while (characters > 0 && text[start + characters - 1] == '=') {
            characters--;
        }
        if (characters < 2
                || characters > MAX_SHORT_CHARACTERS
                || length != ((characters + 3) & ~3)
                || characters % 4 == 1) {
            return false;
        }
        long bits = 0;
        int invalid = 0;
        for (int at = start; at < start + characters; at++) {
            int sextet = SEXTETS[text[at] & 0xFF];
            invalid |= sextet;
            bits = bits << 6 | sextet;
        }
        int bitCount = 6 * characters;
        long value = (bits << (Long.SIZE - bitCount)) >> (Long.SIZE - (bitCount & ~7));
        if (invalid < 0 || Math.abs(value) >= limit) {
            return false;
        }
        if (target instanceof Int64Vector longs) {
            longs.append(value);
        } else {
            ((Int128Vector) target).append(value >> 63, value);
        }
        return true;
    }

    private void readVariable(JsonReader json, ValueVector target) {
        BigInteger unscaled = null;
        long ownScale = Long.MAX_VALUE;
        for (boolean more = json.beginObject(); more; more = json.nextMember()) {
            json.readName();
            if (json.textIs("value")) {
                json.readString();
                unscaled = unscaled(json);
            } else if (json.textIs("scale") && json.tryInteger()) {
                ownScale = json.integer();
            } else {
                json.skipValue();
            }
        }
        if (unscaled == null || Math.abs(ownScale) > MAX_SCALE) {
            throw ValueReader.invalid("an object is a decimal only if it has a \"scale\" and a \"value\"");
        }
        append(new BigDecimal(unscaled, (int) ownScale), target);
    }

    private static BigInteger unscaled(JsonReader json) {
        byte[] bytes = Conversions.base64(json);
        if (bytes.length == 0 || bytes.length > MAX_UNSCALED_BYTES) {
            throw ValueReader.invalid("%d bytes of base64 are not a decimal".formatted(bytes.length));
        }
        return new BigInteger(bytes);
    }

    private void append(BigDecimal value, ValueVector target) {
        try {
            parser.parse(value.toPlainString(), target);
        } catch (SiltException e) {
            throw new SiltException(
                    ErrorCode.OUT_OF_RANGE,
                    "%s; %s cannot hold it, so change the column with ALTER TABLE … ALTER COLUMN … TYPE DOUBLE or VARCHAR, then ALTER SOURCE … RETRY DEAD LETTERS"
                            .formatted(e.getMessage(), column),
                    e);
        }
    }

    private static byte[] sextets() {
        byte[] sextets = new byte[256];
        Arrays.fill(sextets, (byte) -1);
        String alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        for (int i = 0; i < alphabet.length(); i++) {
            sextets[alphabet.charAt(i)] = (byte) i;
        }
        return sextets;
    }
}
