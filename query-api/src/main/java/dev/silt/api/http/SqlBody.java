package dev.silt.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.Limits;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.Utf8;
import dev.silt.engine.type.DataType;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import java.util.function.IntConsumer;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/**
 * The body of a query.
 *
 * @param parameters the values of $1, $2 and so on: Boolean, Long, BigDecimal, Double, String or null
 */
record SqlBody(String sql, List<@Nullable Object> parameters) {
    static final int MAX_BYTES = Limits.STATEMENT_BYTES;

    private static final int SMALL_BYTES = 64 << 10;
    private static final int PART_BYTES = 4096;
    private static final String SHAPE = "send {\"sql\": \"…\", \"params\": […]}, or plain SQL as text/plain";

    /** Loaded by the first JSON body. */
    private static final class Json {
        static final JsonMapper MAPPER = JsonMapper.builder()
                .enable(
                        DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS,
                        DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
                .build();
    }

    /** {@code hold} is told of the memory that a large body takes, and may refuse it. */
    static SqlBody read(Exchange exchange, IntConsumer hold) throws IOException {
        if (exchange.request().getLength() > MAX_BYTES) {
            throw tooLarge();
        }
        byte[] bytes = readInTime(exchange, hold);
        if (bytes.length > MAX_BYTES) {
            throw tooLarge();
        }
        if (!Utf8.isValid(bytes, 0, bytes.length)) {
            throw invalid("the body is not UTF-8");
        }
        String text = new String(bytes, UTF_8);
        if (text.startsWith("\uFEFF")) {
            text = text.substring(1);
        }
        String contentType = exchange.request().getHeaders().get(HttpHeader.CONTENT_TYPE);
        boolean isJson = contentType != null && Responses.JSON.equalsIgnoreCase(HttpField.stripParameters(contentType));
        SqlBody body = isJson ? fromJson(text) : new SqlBody(text, List.of());
        if (body.sql.isBlank()) {
            throw invalid("there is no SQL: send it as the body, as curl -d 'SELECT 1' does");
        }
        return body;
    }

    /** Stops soon after the limit. A client that sends a byte now and then must not keep its slot for ever. */
    private static byte[] readInTime(Exchange exchange, IntConsumer hold) throws IOException {
        Duration patience = exchange.limits().silence();
        long deadline = System.nanoTime() + patience.toNanos();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        byte[] part = new byte[PART_BYTES];
        try {
            for (int count;
                    bytes.size() <= MAX_BYTES && (count = exchange.body().read(part)) >= 0; ) {
                if (System.nanoTime() - deadline > 0) {
                    throw tooSlow(patience);
                } else if (bytes.size() > SMALL_BYTES) {
                    hold.accept(count);
                }
                bytes.write(part, 0, count);
            }
        } catch (IOException failure) {
            if (failure.getCause() instanceof TimeoutException) {
                throw tooSlow(patience);
            }
            throw failure;
        }
        return bytes.toByteArray();
    }

    private static Refusal tooSlow(Duration patience) {
        return new Refusal(
                HttpStatus.REQUEST_TIMEOUT_408,
                ErrorCode.LIMIT_EXCEEDED,
                "the body took longer than %d s to arrive".formatted(patience.toSeconds()));
    }

    private static SqlBody fromJson(String text) {
        JsonNode body;
        try {
            body = Json.MAPPER.readTree(text);
        } catch (JsonProcessingException malformed) {
            throw invalid("the body is not JSON (%s): %s".formatted(malformed.getOriginalMessage(), SHAPE));
        } catch (NumberFormatException _) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "a number in the body is out of range");
        }
        for (Map.Entry<String, JsonNode> member : body.properties()) {
            if (!member.getKey().equals("sql") && !member.getKey().equals("params")) {
                throw invalid("the body has an unknown member \"%.100s\": %s".formatted(member.getKey(), SHAPE));
            }
        }
        if (!body.path("sql").isTextual()
                || (body.hasNonNull("params") && !body.path("params").isArray())) {
            throw invalid("\"sql\" must be a string, and \"params\" an array: " + SHAPE);
        }
        List<@Nullable Object> parameters = new ArrayList<>();
        for (JsonNode parameter : body.path("params")) {
            parameters.add(value(parameter));
        }
        return new SqlBody(wellFormed(body.path("sql").textValue()), parameters);
    }

    private static @Nullable Object value(JsonNode node) {
        return switch (node.getNodeType()) {
            case NULL -> null;
            case BOOLEAN -> node.booleanValue();
            case NUMBER ->
                node.isIntegralNumber() && node.canConvertToLong()
                        ? (Object) node.longValue()
                        : number(node.decimalValue());
            case STRING -> wellFormed(node.textValue());
            default -> wellFormed(node.toString());
        };
    }

    /** Exact where a DECIMAL can hold it. */
    private static Number number(BigDecimal number) {
        long digits = Math.max((long) number.precision() - number.scale(), 0) + Math.max(number.scale(), 0);
        if (digits <= DataType.MAX_DECIMAL_DIGITS) {
            return number.setScale(Math.max(number.scale(), 0));
        }
        double approximate = number.doubleValue();
        if (Double.isInfinite(approximate) || (approximate == 0 && number.signum() != 0)) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "the parameter %s is out of range".formatted(number));
        }
        return approximate;
    }

    /** JSON can spell half of a surrogate pair, which would silently become a question mark. */
    private static String wellFormed(String text) {
        if (!UTF_8.newEncoder().canEncode(text)) {
            throw invalid("a string in the body holds half of a surrogate pair");
        }
        return text;
    }

    private static Refusal tooLarge() {
        return new Refusal(
                HttpStatus.PAYLOAD_TOO_LARGE_413,
                ErrorCode.LIMIT_EXCEEDED,
                "the body is larger than %d MiB: split it, or import the rows as CSV".formatted(MAX_BYTES >> 20));
    }

    private static SiltException invalid(String message) {
        return new SiltException(ErrorCode.INVALID_REQUEST, message);
    }
}
