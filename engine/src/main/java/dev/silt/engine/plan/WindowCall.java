package dev.silt.engine.plan;

import dev.silt.engine.type.DataType;
import java.util.List;

/** A function over a window, on columns of the input. */
public sealed interface WindowCall {
    WindowFrame frame();

    DataType type(List<DataType> inputTypes);

    /** An aggregate of the frame. */
    record Aggregate(AggregateCall call, WindowFrame frame) implements WindowCall {
        @Override
        public DataType type(List<DataType> inputTypes) {
            return call.type(inputTypes);
        }

        @Override
        public String toString() {
            return call + " " + frame;
        }
    }

    /** A ranking, offset or value function. Only the last kind heeds the frame. */
    record Positional(WindowFunction function, List<Integer> arguments, boolean ignoreNulls, WindowFrame frame)
            implements WindowCall {
        public Positional {
            arguments = List.copyOf(arguments);
        }

        @Override
        public DataType type(List<DataType> inputTypes) {
            return function.resultType(arguments.stream().map(inputTypes::get).toList());
        }

        @Override
        public String toString() {
            return function.sqlName() + "(" + PlanText.columns(arguments) + ")" + (ignoreNulls ? " IGNORE NULLS" : "");
        }
    }
}
