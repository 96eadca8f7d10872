package dev.silt.engine.merge;

import dev.silt.engine.pdt.DeltaCursor;
import dev.silt.engine.pdt.DeltaRange;
import dev.silt.engine.pdt.Digest;
import dev.silt.engine.pdt.EntryKind;
import dev.silt.engine.pdt.Section;
import dev.silt.engine.schema.Column;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Applies a layer's entries, in order, to the inserts below it. Those in between are taken over in bulk. */
final class InsertsBuilder {
    private static final int UNUSED = -1;

    private record SectionSource(Section section) implements Inserts.Source {
        @Override
        public @Nullable ValueVector values(Column column) {
            return section.scanned(column.id());
        }

        @Override
        public @Nullable ValueRange range(Column column) {
            return section.range(column.id());
        }
    }

    /** Inserts that a higher layer modifies. Their values come from both layers, and so are copied. */
    private static final class Revised implements Inserts.Source {
        final Inserts below;
        final Ints insertsBelow = new Ints(0);
        final List<Section> sections = new ArrayList<>();
        final Ints rows = new Ints(0);

        Revised(Inserts below) {
            this.below = below;
        }

        @Override
        public ValueVector values(Column column) {
            return new Digest().shareRepeats(copy(column));
        }

        @Override
        public ValueRange range(Column column) {
            return ValueRange.of(copy(column), 0, rows.count);
        }

        private ValueVector copy(Column column) {
            ValueVector values = ValueVector.create(column.type().layout(), rows.count);
            InsertedColumn lower = below.column(column);
            for (int i = 0; i < rows.count; i++) {
                ValueVector changed = sections.get(i).column(column.id());
                if (changed == null) {
                    lower.append(insertsBelow.values[i], insertsBelow.values[i] + 1, values);
                } else {
                    values.appendFrom(changed, rows.values[i]);
                }
            }
            return values;
        }
    }

    private final Inserts below;
    private final int[] sourceOfSection;
    private final List<Inserts.Source> sources;
    private final Revised revised;
    private final Ints runEnds = new Ints(0);
    private final Ints runSources = new Ints(0);
    private final Ints positions;
    private final Ints rows;
    private int revisedSource = UNUSED;
    private int taken;
    private int runBelow;

    InsertsBuilder(Inserts below, DeltaRange layer) {
        this.below = below;
        sourceOfSection = new int[layer.tree().sections().size()];
        Arrays.fill(sourceOfSection, UNUSED);
        sources = new ArrayList<>(below.sources);
        revised = new Revised(below);
        int expected = below.positions.count() + Math.min(below.positions.count(), layer.size());
        positions = new Ints(expected);
        rows = new Ints(expected);
    }

    /** Adds a row after so many of the inserts below. */
    void insert(int insertsBefore, int position, DeltaCursor entry) {
        takeUpTo(insertsBefore);
        if (sourceOfSection[entry.sectionNumber()] == UNUSED) {
            sourceOfSection[entry.sectionNumber()] = sources.size();
            sources.add(new SectionSource(entry.section()));
        }
        add(position, sourceOfSection[entry.sectionNumber()], entry.row());
    }

    /** Deletes or modifies one of the inserts below. */
    void change(int insert, DeltaCursor entry) {
        takeUpTo(insert);
        taken++;
        if (entry.kind() == EntryKind.MODIFY) {
            if (revisedSource == UNUSED) {
                revisedSource = sources.size();
                sources.add(revised);
            }
            add(below.positions.get(insert), revisedSource, revised.rows.count);
            revised.insertsBelow.add(insert);
            revised.sections.add(entry.section());
            revised.rows.add(entry.row());
        }
    }

    Inserts build() {
        if (taken == 0 && rows.count == 0) {
            return below;
        }
        takeUpTo(below.positions.count());
        return new Inserts(new Positions(positions), rows.values, runEnds, runSources, List.copyOf(sources));
    }

    private void takeUpTo(int end) {
        while (taken < end) {
            while (below.runEnds.values[runBelow] <= taken) {
                runBelow++;
            }
            int to = Math.min(end, below.runEnds.values[runBelow]);
            positions.addAll(below.positions.array(), taken, to);
            rows.addAll(below.rows, taken, to);
            endRun(below.runSources.values[runBelow]);
            taken = to;
        }
    }

    private void add(int position, int source, int row) {
        positions.add(position);
        rows.add(row);
        endRun(source);
    }

    private void endRun(int source) {
        if (runSources.count > 0 && runSources.values[runSources.count - 1] == source) {
            runEnds.values[runEnds.count - 1] = rows.count;
        } else {
            runSources.add(source);
            runEnds.add(rows.count);
        }
    }
}
