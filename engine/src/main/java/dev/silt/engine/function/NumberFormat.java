package dev.silt.engine.function;

import static dev.silt.engine.type.DataType.VARCHAR;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.RowKernels;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.Layout;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;

/** A template of {@code to_char} for numbers: {@code 9 0 . , D G FM S MI}, between any plain prefix and suffix. */
final class NumberFormat {
    private static final Pattern SHAPE = Pattern.compile(
            "([$ ]*|\"[^\"]*\")(S?)([90,G]*)(?:([.D])([90]*))?(S|MI)?([$% ]*|\"[^\"]*\")", Pattern.CASE_INSENSITIVE);

    private final boolean compact;
    private final String prefix;
    private final String whole;
    private final boolean hasPoint;
    private final String fraction;
    private final boolean leadingSign;
    private final String trailingSign;
    private final String suffix;

    private NumberFormat(String template) {
        compact = template.regionMatches(true, 0, "FM", 0, 2);
        Matcher parts = SHAPE.matcher(template.substring(compact ? 2 : 0));
        if (template.length() > 200 || !parts.matches()) {
            throw new SiltException(
                    ErrorCode.UNSUPPORTED,
                    "the number format \"" + template
                            + "\" is not supported; use 9, 0, the point, commas, FM, S and MI");
        }
        prefix = parts.group(1).replace("\"", "");
        leadingSign = !parts.group(2).isEmpty();
        whole = parts.group(3).toUpperCase(Locale.ROOT).replace('G', ',');
        hasPoint = parts.group(4) != null;
        fraction = hasPoint ? parts.group(5) : "";
        trailingSign = parts.group(6) == null ? "" : parts.group(6).toUpperCase(Locale.ROOT);
        suffix = parts.group(7).replace("\"", "");
    }

    static void register(FunctionLibrary library) {
        ScalarFunction function = new ScalarFunction("to_char", RowKernels.of(NumberFormat::format));
        library.rule(
                "to_char",
                arguments ->
                        arguments.size() == 2 && arguments.getFirst().type().isNumeric()
                                ? new Call(
                                        function,
                                        List.of(arguments.get(0), Coercion.implicit(arguments.get(1), VARCHAR)),
                                        VARCHAR)
                                : null);
    }

    /** A double is rounded by the digits that it prints as, like a decimal. */
    private static void format(Row row) {
        NumberFormat format = row.parsed(1, NumberFormat.class, NumberFormat::new);
        if (row.type(0).layout() != Layout.FLOAT64) {
            row.setString(format.format(row.getDecimal(0)));
        } else if (Double.isFinite(row.getDouble(0))) {
            row.setString(format.format(BigDecimal.valueOf(row.getDouble(0))));
        } else {
            row.setString(Double.toString(row.getDouble(0)));
        }
    }

    private String format(BigDecimal value) {
        BigDecimal rounded = value.setScale(fraction.length(), RoundingMode.HALF_UP);
        String all = rounded.unscaledValue().abs().toString();
        all = "0".repeat(Math.max(0, fraction.length() - all.length())) + all;
        String digits = all.substring(0, all.length() - fraction.length());
        int places = whole.replace(",", "").length();
        boolean overflows = digits.length() > places;
        String decimals = overflows ? "#".repeat(fraction.length()) : all.substring(digits.length());
        while (compact && decimals.length() > fraction.lastIndexOf('0') + 1 && decimals.endsWith("0")) {
            decimals = decimals.substring(0, decimals.length() - 1);
        }
        if (digits.isEmpty() && decimals.isEmpty()) {
            digits = "0";
        }
        String integer = group(overflows ? "#".repeat(places) : digits);
        String padding = compact ? "" : " ".repeat(whole.length() - integer.length());
        boolean negative = rounded.signum() < 0;
        String sign = negative ? "-" : leadingSign || trailingSign.equals("S") ? "+" : compact ? "" : " ";
        String number = integer + (hasPoint ? "." + decimals : "");
        return prefix + padding + (trailingSign.isEmpty() ? sign + number : number + sign) + suffix;
    }

    /** Fills the places before the point from the right, as far as there are digits or a 0 asks for more. */
    private String group(String digits) {
        StringBuilder grouped = new StringBuilder();
        int firstZero = whole.indexOf('0');
        int remaining = digits.length();
        for (int at = whole.length() - 1; at >= 0 && (remaining > 0 || (firstZero >= 0 && at >= firstZero)); at--) {
            grouped.append(whole.charAt(at) == ',' ? ',' : remaining > 0 ? digits.charAt(--remaining) : '0');
        }
        return grouped.reverse().toString();
    }
}
