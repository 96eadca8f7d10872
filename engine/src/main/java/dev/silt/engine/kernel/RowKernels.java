package dev.silt.engine.kernel;

import dev.silt.engine.type.DataType;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.Objects;

/**
 * Makes kernels of row functions. The JIT profiles a call site per class, so one shared loop would call every function
 * virtually. Each function's class instead gets its own copy of {@link RowLoop}, into which it is inlined.
 */
public final class RowKernels {
    private static final byte[] TEMPLATE = readTemplate();
    private static final ClassValue<Class<? extends Kernel>> LOOPS = new ClassValue<>() {
        @Override
        protected Class<? extends Kernel> computeValue(Class<?> functionClass) {
            try {
                return MethodHandles.lookup()
                        .defineHiddenClass(TEMPLATE, true)
                        .lookupClass()
                        .asSubclass(Kernel.class);
            } catch (IllegalAccessException denied) {
                throw new IllegalStateException(denied);
            }
        }
    };

    private RowKernels() {}

    /** For a function without state. An ArithmeticException from it means that the result is out of range. */
    public static Kernel.Factory of(RowFunction function) {
        return (types, resultType, context) -> create(function, types, resultType, context);
    }

    public static Kernel create(
            RowFunction function, List<DataType> types, DataType resultType, EvaluationContext context) {
        try {
            return LOOPS.get(function.getClass())
                    .getDeclaredConstructor(RowFunction.class, Row.class)
                    .newInstance(function, new Row(types, resultType, context));
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException(failure);
        }
    }

    private static byte[] readTemplate() {
        try (InputStream in = RowLoop.class.getResourceAsStream("RowLoop.class")) {
            return Objects.requireNonNull(in).readAllBytes();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
