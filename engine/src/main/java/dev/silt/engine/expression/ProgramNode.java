package dev.silt.engine.expression;

import dev.silt.engine.expression.Expression.Input;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.kernel.Selections;
import dev.silt.engine.kernel.Vectors;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** One step of a {@link Program}: computes a vector from the results of earlier steps. */
abstract class ProgramNode {
    /** Valid for the selected rows, from one run to the next. */
    ValueVector result;

    ProgramNode(DataType type) {
        result = ValueVector.create(type.layout(), 0);
    }

    abstract void run(ColumnSource source, Selection selection);

    static void collect(ProgramNode[] nodes, ValueVector[] results) {
        for (int i = 0; i < nodes.length; i++) {
            results[i] = nodes[i].result;
        }
    }

    static final class Column extends ProgramNode {
        private final int index;

        Column(Input input) {
            super(input.type());
            index = input.index();
        }

        @Override
        void run(ColumnSource source, Selection selection) {
            result = source.column(index);
        }
    }

    static final class Constant extends ProgramNode {
        private final ValueVector value;

        Constant(Literal literal) {
            super(literal.type());
            value = literal.toVector();
        }

        @Override
        void run(ColumnSource source, Selection selection) {
            if (result.size() != selection.size()) {
                Vectors.broadcast(value, result, selection.size());
            }
        }
    }

    /** The value of a predicate that is never NULL. */
    static final class Test extends ProgramNode {
        private final RowPredicate predicate;
        private final Selection matches = new Selection();

        Test(RowPredicate predicate) {
            super(DataType.BOOLEAN);
            this.predicate = predicate;
        }

        @Override
        void run(ColumnSource source, Selection selection) {
            result.reset(selection.size());
            matches.copyFrom(selection);
            predicate.narrow(source, matches);
            Selections.toBooleans(matches, (Int64Vector) result);
        }
    }
}
