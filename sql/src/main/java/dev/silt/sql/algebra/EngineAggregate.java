package dev.silt.sql.algebra;

import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.util.Optionality;

/** An engine aggregate as a Calcite function. The columns of its template are positions in the call's arguments. */
final class EngineAggregate extends SqlAggFunction {
    private final AggregateCall template;

    private EngineAggregate(AggregateCall template, RelDataType type) {
        super(
                template.toString(),
                null,
                SqlKind.OTHER_FUNCTION,
                ReturnTypes.explicit(type),
                null,
                null,
                SqlFunctionCategory.USER_DEFINED_FUNCTION,
                false,
                false,
                Optionality.FORBIDDEN);
        this.template = template;
    }

    static org.apache.calcite.rel.core.AggregateCall wrap(AggregateCall call, List<DataType> inputTypes) {
        List<Integer> columns = new ArrayList<>();
        AggregateCall template = Calls.remap(call, column -> {
            columns.add(column);
            return columns.size() - 1;
        });
        RelDataType type = Rex.type(call.type(inputTypes));
        return org.apache.calcite.rel.core.AggregateCall.create(
                new EngineAggregate(template, type),
                false,
                false,
                false,
                List.of(),
                columns,
                -1,
                null,
                RelCollations.EMPTY,
                type,
                null);
    }

    static AggregateCall unwrap(org.apache.calcite.rel.core.AggregateCall call) {
        return Calls.remap(((EngineAggregate) call.getAggregation()).template, call.getArgList()::get);
    }
}
