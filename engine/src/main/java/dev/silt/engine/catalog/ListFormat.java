package dev.silt.engine.catalog;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A list is its length and then its elements. */
final class ListFormat {
    @FunctionalInterface
    interface ElementWriter<T> {
        void write(T element) throws IOException;
    }

    @FunctionalInterface
    interface ElementReader<T> {
        T read() throws IOException;
    }

    private ListFormat() {}

    static <T> void write(DataOutput output, List<T> elements, ElementWriter<T> writer) throws IOException {
        output.writeInt(elements.size());
        for (T element : elements) {
            writer.write(element);
        }
    }

    static <T> List<T> read(DataInput input, ElementReader<T> reader) throws IOException {
        List<T> elements = new ArrayList<>();
        for (int remaining = input.readInt(); remaining > 0; remaining--) {
            elements.add(reader.read());
        }
        return elements;
    }
}
