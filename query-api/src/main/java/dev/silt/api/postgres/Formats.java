package dev.silt.api.postgres;

import java.util.ArrayList;
import java.util.List;

/** Which values are binary: none listed means that all are text, and one listed holds for all. */
record Formats(List<Boolean> binary) {
    static final Formats TEXT = new Formats(List.of());

    static Formats read(Message message) {
        List<Boolean> binary = new ArrayList<>();
        for (int left = message.count(); left > 0; left--) {
            int code = message.int16();
            if (code != 0 && code != 1) {
                throw ProtocolException.violation("the format %d is neither text nor binary".formatted(code));
            }
            binary.add(code == 1);
        }
        return new Formats(binary);
    }

    void requireCount(int count, String what) {
        if (binary.size() > 1 && binary.size() != count) {
            throw ProtocolException.violation("Bind has %d formats for %d %s".formatted(binary.size(), count, what));
        }
    }

    boolean isBinary(int index) {
        return !binary.isEmpty() && binary.get(binary.size() == 1 ? 0 : index);
    }
}
