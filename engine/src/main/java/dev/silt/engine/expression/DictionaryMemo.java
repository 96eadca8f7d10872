package dev.silt.engine.expression;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression.Input;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Selection;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides when an expression over one text column is worth evaluating for every entry of its dictionary, and feeds it
 * the entries. It waits until the rows seen would pay for that, so a large dictionary met briefly costs nothing.
 */
final class DictionaryMemo {
    /** Takes the answers for the entries from {@code firstEntry} on. The entry after the last stands for NULL. */
    interface Builder {
        void begin(int entries);

        void add(ColumnSource entries, Selection selection, int firstEntry);
    }

    private static final int MAX_ENTRIES = 1 << 20;
    private static final int MAX_ENTRIES_PER_ROW = 2;

    private final Builder builder;
    private @Nullable ByteStrings dictionary;
    private long rowsSeen;
    private boolean built;
    private boolean failed;
    private int[] indexes = {};

    DictionaryMemo(Builder builder) {
        this.builder = builder;
    }

    /** The one text column that the expression depends on, if it depends on nothing else. */
    static @Nullable Input soleInput(Expression expression) {
        Set<Input> inputs = new HashSet<>();
        Expressions.visit(expression, node -> {
            if (node instanceof Input input) {
                inputs.add(input);
            }
        });
        if (inputs.size() != 1 || Expressions.isVolatile(expression)) {
            return null;
        }
        Input input = inputs.iterator().next();
        return input.type().layout() == Layout.BYTES ? input : null;
    }

    /** Whether the builder has the answers for this vector's entries. */
    boolean covers(BytesVector column, Selection selection) {
        ByteStrings strings = column.strings();
        if (!strings.isDictionary() || column.isConstant() || strings.count() == 0) {
            return false;
        }
        if (strings != dictionary) {
            dictionary = strings;
            rowsSeen = 0;
            built = false;
            failed = false;
        }
        rowsSeen += selection.count();
        if (!built && !failed && strings.count() <= Math.min(MAX_ENTRIES, rowsSeen * MAX_ENTRIES_PER_ROW)) {
            try {
                build(strings);
                built = true;
            } catch (SiltException badEntry) {
                // No selected row need hold that entry. Going row by row raises the error only if one does.
                failed = true;
            }
        }
        return built;
    }

    /** The entry of each selected row. */
    int[] entriesOf(BytesVector column, Selection selection) {
        if (!column.mayHaveNulls()) {
            return column.codes();
        }
        if (indexes.length == 0) {
            indexes = new int[Batch.CAPACITY];
        }
        int[] codes = column.codes();
        boolean[] nulls = column.nulls();
        int nullEntry = column.strings().count();
        for (int row = 0, size = selection.size(); row < size; row++) {
            indexes[row] = nulls[row] ? nullEntry : codes[row];
        }
        return indexes;
    }

    private void build(ByteStrings strings) {
        int total = strings.count() + 1;
        BytesVector entries = new BytesVector(Math.min(total, Batch.CAPACITY));
        Selection selection = new Selection();
        builder.begin(total);
        for (int first = 0; first < total; first += Batch.CAPACITY) {
            int count = Math.min(Batch.CAPACITY, total - first);
            entries.reset(count);
            entries.borrow(strings);
            for (int i = 0; i < count; i++) {
                entries.codes()[i] = Math.min(first + i, total - 2);
            }
            entries.setNull(count - 1, first + count == total);
            selection.selectAll(count);
            builder.add(_ -> entries, selection, first);
        }
    }
}
