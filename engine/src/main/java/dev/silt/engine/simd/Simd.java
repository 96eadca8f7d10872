package dev.silt.engine.simd;

/** Decides, once, between the Vector API and the scalar loops. */
public final class Simd {
    /** False without {@code --add-modules jdk.incubator.vector}, or with {@code -Dsilt.simd=false}. */
    public static final boolean ENABLED =
            ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()
                    && Boolean.parseBoolean(System.getProperty("silt.simd", "true"));

    private Simd() {}
}
