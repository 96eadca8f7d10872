package dev.silt.engine.merge;

import dev.silt.engine.pdt.DeltaCursor;
import dev.silt.engine.pdt.Digest;
import dev.silt.engine.pdt.Section;
import dev.silt.engine.schema.Column;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One layer's modifies of a row group's stored rows, apart by the section that holds their values. */
final class Modifies {
    /** A scan visits each patch for each vector, so with more than these a copy of the values is cheaper. */
    private static final int MAX_PATCHES = 4;

    private static final class Part {
        final Section section;
        final Ints positions = new Ints(0);
        final Ints rows = new Ints(0);
        // Made on demand. A race computes an immutable value twice.
        private @Nullable Positions index;

        Part(Section section) {
            this.section = section;
        }

        Patch patch(Column column) {
            Positions known = index;
            if (known == null) {
                known = new Positions(positions);
                index = known;
            }
            return new Patch(known, rows.values, Objects.requireNonNull(section.scanned(column.id())));
        }
    }

    private final List<Section> sections;
    private final @Nullable Part[] parts;

    Modifies(List<Section> sections) {
        this.sections = sections;
        parts = new Part[sections.size()];
    }

    void add(int position, DeltaCursor entry) {
        int number = entry.sectionNumber();
        Part part = parts[number];
        if (part == null) {
            part = new Part(sections.get(number));
            parts[number] = part;
        }
        part.positions.add(position);
        part.rows.add(entry.row());
    }

    /** A row has one entry, so these may be applied in any order. */
    List<Patch> patches(Column column) {
        List<Part> setting = new ArrayList<>();
        for (Part part : parts) {
            if (part != null && part.section.column(column.id()) != null) {
                setting.add(part);
            }
        }
        return setting.size() > MAX_PATCHES
                ? List.of(combine(setting, column))
                : setting.stream().map(part -> part.patch(column)).toList();
    }

    private static Patch combine(List<Part> parts, Column column) {
        long[] order = new long[parts.stream().mapToInt(part -> part.rows.count).sum()];
        ValueVector values = ValueVector.create(column.type().layout(), order.length);
        for (Part part : parts) {
            for (int i = 0, row = values.size(); i < part.rows.count; i++, row++) {
                order[row] = (long) part.positions.values[i] << 32 | row;
            }
            ValueVector source = Objects.requireNonNull(part.section.column(column.id()));
            values.appendRows(source, part.rows.values, 0, part.rows.count);
        }
        Arrays.sort(order);
        Ints positions = new Ints(order.length);
        Ints rows = new Ints(order.length);
        for (long entry : order) {
            positions.add((int) (entry >>> 32));
            rows.add((int) entry);
        }
        return new Patch(new Positions(positions), rows.values, new Digest().shareRepeats(values));
    }
}
