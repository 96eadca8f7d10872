package dev.silt.engine.expression;

import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** An expression that runs apart, on rows of its own. */
record Branch(Program program, ProgramNode root) {
    ValueVector evaluate(ColumnSource source, Selection selection) {
        program.run(source, selection);
        return root.result;
    }
}
