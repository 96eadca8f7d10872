package dev.silt.api.parquet;

import dev.hardwood.metadata.RepetitionType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.ColumnReaders;
import dev.hardwood.schema.SchemaNode;
import dev.silt.api.format.JsonText;
import dev.silt.api.format.JsonValueWriter;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.BytesVector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Writes a node of a nested column as JSON. Hardwood gives each leaf a layer for every list, map and optional struct
 * above it. The leaves below a node agree on its layer, so the first one speaks for all.
 */
abstract sealed class Nested {
    private final int firstColumn;
    /** Negative for a node that has none. */
    private final int layer;

    private Nested(int firstColumn, int layer) {
        this.firstColumn = firstColumn;
        this.layer = layer;
    }

    /** @param layer how many layers lie above the node */
    static Nested of(@Nullable SchemaNode node, int layer, Function<SchemaNode.PrimitiveNode, Leaf> leaves) {
        if (node != null && node.repetitionType() == RepetitionType.REPEATED) {
            return new Sequence(layer, null, ofElement(node, layer + 1, leaves));
        }
        return ofElement(node, layer, leaves);
    }

    private static Nested ofElement(
            @Nullable SchemaNode node, int layer, Function<SchemaNode.PrimitiveNode, Leaf> leaves) {
        return switch (node) {
            case SchemaNode.PrimitiveNode primitive -> new Value(leaves.apply(primitive), layer);
            case SchemaNode.GroupNode group
            when group.isVariant() ->
                throw new SiltException(ErrorCode.UNSUPPORTED, "VARIANT cannot be imported: write it as JSON");
            case SchemaNode.GroupNode group
            when group.isList() -> new Sequence(layer, null, ofElement(group.getListElement(), layer + 1, leaves));
            case SchemaNode.GroupNode group
            when group.isMap() ->
                new Sequence(
                        layer, of(group.getMapKey(), layer + 1, leaves), of(group.getMapValue(), layer + 1, leaves));
            case SchemaNode.GroupNode group -> {
                boolean isOptional = group.repetitionType() == RepetitionType.OPTIONAL;
                List<Nested> members = new ArrayList<>();
                for (SchemaNode child : group.children()) {
                    members.add(of(child, isOptional ? layer + 1 : layer, leaves));
                }
                yield new Struct(isOptional ? layer : -1, group.children(), members);
            }
            case null -> throw unknownLayout();
        };
    }

    boolean isNull(ColumnReaders batch, int item) {
        return layer >= 0 && reader(batch).getLayerValidity(layer).isNull(item);
    }

    final void write(ColumnReaders batch, int item, TextBuffer out) {
        if (isNull(batch, item)) {
            out.append("null");
        } else {
            writePresent(batch, item, out);
        }
    }

    abstract void writePresent(ColumnReaders batch, int item, TextBuffer out);

    final ColumnReader reader(ColumnReaders batch) {
        return batch.getColumnReader(firstColumn);
    }

    private static SiltException unknownLayout() {
        return new SiltException(
                ErrorCode.UNSUPPORTED,
                "its lists or maps have an unusual layout: write the file with a current library");
    }

    private static final class Value extends Nested {
        private final Leaf leaf;
        private final int layersAbove;
        private final JsonValueWriter writer;

        Value(Leaf leaf, int layersAbove) {
            super(leaf.columnIndex(), -1);
            this.leaf = leaf;
            this.layersAbove = layersAbove;
            writer = new JsonValueWriter(leaf.type());
        }

        @Override
        boolean isNull(ColumnReaders batch, int item) {
            if (reader(batch).getLayerCount() != layersAbove) {
                throw unknownLayout();
            }
            return leaf.vector().isNull(item);
        }

        @Override
        void writePresent(ColumnReaders batch, int item, TextBuffer out) {
            if (leaf.type().kind() == TypeKind.JSON && leaf.vector() instanceof BytesVector json) {
                out.append(json.data(), json.start(item), json.length(item));
            } else {
                writer.write(leaf.vector(), item, out);
            }
        }
    }

    private static final class Struct extends Nested {
        private final List<TextBuffer> prefixes = new ArrayList<>();
        private final List<Nested> members;

        Struct(int layer, List<SchemaNode> children, List<Nested> members) {
            super(members.getFirst().firstColumn, layer);
            this.members = members;
            for (SchemaNode child : children) {
                TextBuffer prefix = new TextBuffer().append(prefixes.isEmpty() ? '{' : ',');
                JsonText.string(child.name(), prefix);
                prefixes.add(prefix.append(':'));
            }
        }

        @Override
        void writePresent(ColumnReaders batch, int item, TextBuffer out) {
            for (int i = 0; i < members.size(); i++) {
                out.append(prefixes.get(i).data(), 0, prefixes.get(i).length());
                members.get(i).write(batch, item, out);
            }
            out.append('}');
        }
    }

    /** A list, or with keys a map, which becomes an object. A key that is no string is named by its JSON text. */
    private static final class Sequence extends Nested {
        private final @Nullable Nested keys;
        private final Nested elements;
        private final TextBuffer key = new TextBuffer();

        Sequence(int layer, @Nullable Nested keys, Nested elements) {
            super(elements.firstColumn, layer);
            this.keys = keys;
            this.elements = elements;
        }

        @Override
        void writePresent(ColumnReaders batch, int item, TextBuffer out) {
            int[] offsets = reader(batch).getLayerOffsets(super.layer);
            out.append(keys == null ? '[' : '{');
            for (int element = offsets[item]; element < offsets[item + 1]; element++) {
                if (element > offsets[item]) {
                    out.append(',');
                }
                if (keys != null) {
                    key.clear();
                    keys.write(batch, element, key);
                    if (key.data()[0] == '"') {
                        out.append(key.data(), 0, key.length());
                    } else {
                        JsonText.string(key.toString(), out);
                    }
                    out.append(':');
                }
                elements.write(batch, element, out);
            }
            out.append(keys == null ? ']' : '}');
        }
    }
}
