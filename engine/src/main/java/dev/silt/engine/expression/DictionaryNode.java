package dev.silt.engine.expression;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.Vectors;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** An expression over one text column, looked up by dictionary code when that pays. Text results are a dictionary. */
final class DictionaryNode extends ProgramNode implements DictionaryMemo.Builder {
    private final int column;
    private final Branch direct;
    private final DictionaryMemo memo;
    private final ValueVector output;
    private ValueVector answers;
    private boolean textGivesNull;

    DictionaryNode(DataType type, int column, Branch direct) {
        super(type);
        this.column = column;
        this.direct = direct;
        output = result;
        answers = result;
        memo = new DictionaryMemo(this);
    }

    @Override
    void run(ColumnSource source, Selection selection) {
        BytesVector input = (BytesVector) source.column(column);
        if (!memo.covers(input, selection)) {
            result = direct.evaluate(source, selection);
            return;
        }
        if (answers instanceof BytesVector text) {
            text.strings().markDictionary();
        }
        result = output;
        Vectors.prepare(output, selection.size());
        int[] entries = memo.entriesOf(input, selection);
        if (textGivesNull || input.mayHaveNulls()) {
            Vectors.lookUp(answers, entries, selection, output);
        } else {
            Vectors.lookUpValues(answers, entries, selection, output);
        }
    }

    @Override
    public void begin(int entries) {
        // A new vector each time, because a dictionary is known by its identity.
        answers = ValueVector.create(output.layout(), entries);
        textGivesNull = false;
    }

    @Override
    public void add(ColumnSource entries, Selection selection, int firstEntry) {
        ValueVector values = direct.evaluate(entries, selection);
        long bytes = answers.retainedBytes();
        for (int row = 0; values instanceof BytesVector text && row < selection.size(); row++) {
            bytes += text.length(row);
        }
        if (bytes > Row.MAX_VALUE_BYTES) {
            throw new SiltException(ErrorCode.LIMIT_EXCEEDED, "the results are too large to remember");
        }
        answers.appendRange(values, 0, selection.size());
        ValueVector texts = entries.column(column);
        for (int row = 0; values.mayHaveNulls() && row < selection.size(); row++) {
            textGivesNull |= values.isNull(row) && !texts.isNull(row);
        }
    }
}
