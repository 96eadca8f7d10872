package dev.silt.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.Fields;
import org.jspecify.annotations.Nullable;

/** The parameters in a URL. An unknown one is refused: a misspelt {@code wait} would silently give stale answers. */
final class UrlParameters {
    private static final Pattern DURATION = Pattern.compile("(\\d{1,6}(?:\\.\\d{1,9})?)(ms|s|m|min|h)");

    private final Fields fields;

    UrlParameters(Request request, List<String> known) {
        try {
            fields = Request.extractQueryParameters(request);
        } catch (RuntimeException malformed) {
            throw badEscapes(malformed);
        }
        for (Fields.Field field : fields) {
            if (!known.contains(field.getName())) {
                throw new SiltException(
                        ErrorCode.INVALID_OPTION,
                        "there is no parameter \"%s\": use %s".formatted(field.getName(), String.join(", ", known)));
            }
            if (field.getValues().size() > 1) {
                throw new SiltException(
                        ErrorCode.INVALID_OPTION, "the parameter \"%s\" is given twice".formatted(field.getName()));
            }
        }
    }

    static String decodePathSegment(String segment) {
        try {
            return URLDecoder.decode(segment.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException malformed) {
            throw badEscapes(malformed);
        }
    }

    @Nullable
    String text(String name) {
        return fields.getValue(name);
    }

    /** Which of two words was given, if any. */
    @Nullable
    Boolean choice(String name, String yes, String no) {
        String value = text(name);
        if (value == null) {
            return null;
        }
        if (!value.equalsIgnoreCase(yes) && !value.equalsIgnoreCase(no)) {
            throw invalid(name, yes + " or " + no);
        }
        return value.equalsIgnoreCase(yes);
    }

    @Nullable
    Duration duration(String name) {
        String value = text(name);
        if (value == null) {
            return null;
        }
        Matcher parts = DURATION.matcher(value);
        if (!parts.matches() || Double.parseDouble(parts.group(1)) == 0) {
            throw invalid(name, "a time above zero with its unit, such as 500ms, 30s or 5m");
        }
        double unitNanos = switch (parts.group(2)) {
            case "ms" -> 1e6;
            case "s" -> 1e9;
            case "h" -> 3600e9;
            default -> 60e9;
        };
        return Duration.ofNanos(Math.round(Double.parseDouble(parts.group(1)) * unitNanos));
    }

    SiltException invalid(String name, String expectation) {
        return new SiltException(
                ErrorCode.INVALID_OPTION, "%s is \"%s\", but must be %s".formatted(name, text(name), expectation));
    }

    private static SiltException badEscapes(RuntimeException cause) {
        return new SiltException(ErrorCode.INVALID_REQUEST, "the URL is not percent-encoded UTF-8", cause);
    }
}
