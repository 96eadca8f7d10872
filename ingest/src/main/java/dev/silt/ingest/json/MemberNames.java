package dev.silt.ingest.json;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns the names of one kind of object into meanings. Producers keep their order, so each name remembers the two
 * that last followed it, and recognising one takes a few comparisons of words.
 */
public final class MemberNames<T> {
    /** Bounds the memory that objects with ever new names can take. */
    private static final int MAX_NAMES = 4096;

    private final Function<String, T> resolver;
    private final Map<String, Name<T>> known = new HashMap<>();
    private final Successors<T> first = new Successors<>();

    public MemberNames(Function<String, T> resolver) {
        this.resolver = resolver;
    }

    /** A place in an object: its start, or just after a name. */
    public static sealed class Successors<T> permits Name {
        private @Nullable Name<T> likely;
        private @Nullable Name<T> other;
    }

    /** A name as it was first spelled, with its quotes and its colon. */
    public static final class Name<T> extends Successors<T> {
        private final T meaning;
        private final long[] words;
        private final long lastMask;
        private final int length;

        private Name(T meaning, byte[] spelling) {
            this.meaning = meaning;
            length = spelling.length;
            words = new long[(length + 7) / 8];
            byte[] padded = Arrays.copyOf(spelling, 8 * words.length);
            Arrays.setAll(words, i -> (long) JsonReader.WORDS.get(padded, 8 * i));
            lastMask = -1L >>> (8 * (padded.length - length));
        }

        public T meaning() {
            return meaning;
        }

        private boolean tryRead(JsonReader json) {
            byte[] data = json.data();
            int at = json.position();
            int last = words.length - 1;
            if (at + length > json.end() || at + 8 * words.length > data.length) {
                return false;
            }
            long difference = ((long) JsonReader.WORDS.get(data, at + 8 * last) & lastMask) ^ words[last];
            for (int i = 0; i < last; i++) {
                difference |= (long) JsonReader.WORDS.get(data, at + 8 * i) ^ words[i];
            }
            if (difference != 0) {
                return false;
            }
            json.seek(at + length);
            return true;
        }
    }

    public Successors<T> start() {
        return first;
    }

    /** Reads the name that comes after {@code previous}, and its colon. */
    public Name<T> read(JsonReader json, Successors<T> previous) {
        json.peek();
        Name<T> likely = previous.likely;
        return likely != null && likely.tryRead(json) ? likely : readUnexpected(json, previous);
    }

    private Name<T> readUnexpected(JsonReader json, Successors<T> previous) {
        Name<T> name = previous.other;
        if (name == null || !name.tryRead(json)) {
            int from = json.position();
            json.readName();
            String text = json.textAsString();
            name = known.get(text);
            if (name == null) {
                name = new Name<>(resolver.apply(text), Arrays.copyOfRange(json.data(), from, json.position()));
                if (known.size() >= MAX_NAMES) {
                    return name;
                }
                known.put(text, name);
            }
        }
        previous.other = previous.likely;
        previous.likely = name;
        return name;
    }
}
