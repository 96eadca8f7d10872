package dev.silt.trino.read;

import static io.trino.spi.StandardErrorCode.GENERIC_INTERNAL_ERROR;
import static io.trino.spi.function.InvocationConvention.InvocationArgumentConvention.NEVER_NULL;
import static io.trino.spi.function.InvocationConvention.InvocationReturnConvention.FAIL_ON_NULL;
import static io.trino.spi.function.InvocationConvention.simpleConvention;

import io.trino.spi.TrinoException;
import io.trino.spi.type.Type;
import io.trino.spi.type.TypeOperators;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.Comparator;

/** Trino's own order of the values of a type. */
final class ValueOrder {
    private static final TypeOperators OPERATORS = new TypeOperators();

    private ValueOrder() {}

    static Comparator<Object> nullsLast(Type type) {
        MethodHandle comparison = OPERATORS
                .getComparisonUnorderedLastOperator(type, simpleConvention(FAIL_ON_NULL, NEVER_NULL, NEVER_NULL))
                .asType(MethodType.methodType(long.class, Object.class, Object.class));
        return Comparator.nullsLast((left, right) -> {
            try {
                return Long.signum((long) comparison.invokeExact(left, right));
            } catch (Throwable failure) {
                throw new TrinoException(GENERIC_INTERNAL_ERROR, failure);
            }
        });
    }
}
