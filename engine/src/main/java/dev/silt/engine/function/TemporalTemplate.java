package dev.silt.engine.function;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A template of {@code to_char} and {@code to_timestamp}, cut into fields and plain text. */
record TemporalTemplate(List<TemporalTemplate.Item> items) {
    /** A code that starts with another comes before it. */
    enum Code {
        HH24(2),
        HH12(2),
        HH(2),
        MI(2),
        SSSSS(1),
        SSSS(1),
        SS(2),
        MS(3),
        US(6),
        FF1(1),
        FF2(2),
        FF3(3),
        FF4(4),
        FF5(5),
        FF6(6),
        AM(0),
        PM(0),
        YYYY(4),
        YYY(3),
        YY(2),
        Y(1),
        IYYY(4),
        IW(2),
        ID(1),
        BC(0),
        AD(0),
        MONTH(0),
        MON(0),
        MM(2),
        DAY(0),
        DY(0),
        DDD(3),
        DD(2),
        D(1),
        WW(2),
        W(1),
        CC(2),
        Q(1),
        J(1),
        TZH(0),
        TZM(2),
        TZ(0),
        OF(0),
        TEXT(0);

        private final int digits;

        Code(int digits) {
            this.digits = digits;
        }

        /** The width of a number, or 0 for a word. */
        int digits() {
            return digits;
        }
    }

    /**
     * @param text as it was written, which gives a word its case
     * @param compact whether FM turned padding off
     * @param suffix {@code th} or {@code TH} for an ordinal, and otherwise empty
     */
    record Item(Code code, String text, boolean compact, String suffix) {}

    static TemporalTemplate parse(String template) {
        List<Item> items = new ArrayList<>();
        int at = 0;
        while (at < template.length()) {
            boolean compact = template.regionMatches(true, at, "FM", 0, 2);
            at += compact ? 2 : 0;
            Code code = codeAt(template, at);
            if (code != Code.TEXT) {
                String text = template.substring(at, at + code.name().length());
                at += text.length();
                String suffix = template.startsWith("th", at) ? "th" : template.startsWith("TH", at) ? "TH" : "";
                at += suffix.length();
                items.add(new Item(code, text, compact, suffix));
            } else if (template.startsWith("\"", at)) {
                int close = template.indexOf('"', at + 1);
                int end = close < 0 ? template.length() : close;
                items.add(new Item(code, template.substring(at + 1, end), false, ""));
                at = end + 1;
            } else if (at < template.length()) {
                at += template.startsWith("\\\"", at) ? 1 : 0;
                int end = template.offsetByCodePoints(at, 1);
                items.add(new Item(code, template.substring(at, end), false, ""));
                at = end;
            }
        }
        return new TemporalTemplate(items);
    }

    private static Code codeAt(String template, int at) {
        for (Code code : Code.values()) {
            String name = code.name();
            boolean named = code == Code.MONTH || code == Code.MON || code == Code.DAY || code == Code.DY;
            if (code != Code.TEXT
                    && (template.startsWith(name, at)
                            || template.startsWith(name.toLowerCase(Locale.ROOT), at)
                            || (named
                                    && template.startsWith(
                                            name.charAt(0) + name.substring(1).toLowerCase(Locale.ROOT), at)))) {
                return code;
            }
        }
        return Code.TEXT;
    }
}
