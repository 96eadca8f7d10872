package dev.silt.ingest.value;

import dev.silt.engine.text.Json;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.ingest.definition.DecodingOptions;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.shape.Field;
import dev.silt.ingest.shape.WireType;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Stores an array or a struct as JSON in which decimals are numbers and times are text, whatever the event sent. */
final class NestedReader implements ValueReader.Conversion {
    private final TextBuffer out = new TextBuffer();
    private final ValueParser parser;
    private final DecodingOptions options;
    private final Consumer<JsonReader> root;

    NestedReader(Field field, ValueParser parser, DecodingOptions options) {
        this.parser = parser;
        this.options = options;
        root = copier(field);
    }

    @Override
    public void read(JsonReader json, ValueVector target) {
        out.clear();
        root.accept(json);
        parser.parse(out.data(), 0, out.length(), target);
    }

    private Consumer<JsonReader> copier(Field field) {
        Consumer<JsonReader> present = switch (field.wire()) {
            case ARRAY -> array(copier(field.children().getFirst()));
            case STRUCT -> struct(field);
            case UNDECLARED, BASE64 -> this::copy;
            case PLAIN -> field.type().kind() == TypeKind.JSON ? scalar(field) : this::copy;
            default -> scalar(field);
        };
        return json -> {
            if (json.tryNull()) {
                out.append("null");
            } else {
                present.accept(json);
            }
        };
    }

    private Consumer<JsonReader> array(Consumer<JsonReader> element) {
        return json -> {
            out.append('[');
            for (boolean more = json.beginArray(); more; ) {
                element.accept(json);
                more = separate(json.nextElement());
            }
            out.append(']');
        };
    }

    private Consumer<JsonReader> struct(Field field) {
        Map<String, Consumer<JsonReader>> members = new HashMap<>();
        field.children().forEach(child -> members.put(child.name(), copier(child)));
        return json -> {
            out.append('{');
            for (boolean more = json.beginObject(); more; ) {
                json.readName();
                Json.quote(json.text(), json.textStart(), json.textLength(), out);
                out.append(':');
                members.getOrDefault(json.textAsString(), this::copy).accept(json);
                more = separate(json.nextMember());
            }
            out.append('}');
        };
    }

    private Consumer<JsonReader> scalar(Field field) {
        ValueReader reader = new ValueReader(field, DataType.VARCHAR, options);
        BytesVector text = new BytesVector(1);
        boolean quoted = field.type().kind() != TypeKind.DECIMAL && field.wire() != WireType.PLAIN;
        return json -> {
            text.reset(0);
            reader.read(json, text);
            if (quoted) {
                Json.quote(text.data(), text.start(0), text.length(0), out);
            } else {
                out.append(text.data(), text.start(0), text.length(0));
            }
        };
    }

    private void copy(JsonReader json) {
        json.readRaw();
        out.append(json.text(), json.textStart(), json.textLength());
    }

    private boolean separate(boolean more) {
        if (more) {
            out.append(',');
        }
        return more;
    }
}
