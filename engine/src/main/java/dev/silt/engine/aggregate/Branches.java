package dev.silt.engine.aggregate;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Operator;
import java.util.List;

/** Gives every chunk to several operators, of which only the last may narrow its selection. */
record Branches(List<Operator> operators) implements Operator {
    static Operator of(List<Operator> operators) {
        return operators.size() == 1 ? operators.getFirst() : new Branches(operators);
    }

    @Override
    public void beginMorsel(int morsel) {
        operators.forEach(operator -> operator.beginMorsel(morsel));
    }

    @Override
    public void push(Chunk chunk) {
        for (Operator operator : operators) {
            operator.push(chunk);
        }
    }

    @Override
    public void finish() {
        operators.forEach(Operator::finish);
    }
}
