package dev.silt.engine.expression;

import dev.silt.engine.expression.Expression.Comparison;
import dev.silt.engine.expression.Expression.InList;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.kernel.InSet;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.util.ArrayList;
import java.util.List;

/** Turns IN lists into sets. */
final class InLists {
    private InLists() {}

    static boolean isSet(InList in) {
        return !in.items().isEmpty() && in.items().stream().allMatch(InLists::isValue);
    }

    static InSet toSet(InList in) {
        return new InSet(toVector(in.operand().type(), in.items()));
    }

    /** The operands of an equal OR: a set of the constant items, and a comparison for each other one. */
    static List<Expression> split(InList in) {
        List<Expression> operands = new ArrayList<>();
        List<Expression> values = in.items().stream().filter(InLists::isValue).toList();
        if (!values.isEmpty()) {
            operands.add(new InList(in.operand(), values));
        }
        for (Expression item : in.items()) {
            if (!isValue(item)) {
                operands.add(new Comparison(Comparator.EQUAL, in.operand(), item));
            }
        }
        return operands;
    }

    static ValueVector toVector(DataType type, List<Expression> literals) {
        ValueVector vector = ValueVector.create(type.layout(), literals.size());
        for (Expression literal : literals) {
            Values.append(literal.type(), vector, ((Literal) literal).value());
        }
        return vector;
    }

    static boolean isValue(Expression expression) {
        return expression instanceof Literal literal && !literal.isNull();
    }
}
