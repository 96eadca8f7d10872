package dev.silt.engine.simd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The loops depend on the width of the registers, which is fixed for a JVM. So each width gets a JVM of its own. */
class NarrowRegistersTest {
    @ParameterizedTest
    @ValueSource(ints = {16, 32})
    void theLoopsAreRightWithRegistersOfAtMost(int bytes) throws Exception {
        ProcessBuilder command = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules=jdk.incubator.vector",
                "-XX:+IgnoreUnrecognizedVMOptions",
                "-XX:MaxVectorSize=" + bytes,
                Checks.class.getName());
        command.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        Process process = command.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }

    static final class Checks {
        private Checks() {}

        public static void main(String[] arguments) {
            new UnpackingTest().bothLoopsAgreeWithABitSetAtEveryWidth();
            new SetBitsTest().bothLoopsListWhatABitSetHolds();
            new GroupSumsTest().sumsAgreeWithAPlainLoop();
            new MaskLoopsTest().masksAgree();
            new MaskLoopsTest().searchesMatchIndexOf();
        }
    }
}
