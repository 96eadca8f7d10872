package dev.silt.server.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LoopbackPortsTest {
    @Test
    void aPortThatNobodyHasBoundYetIsNotGivenOutAgain() {
        assertThat(Stream.generate(LoopbackPorts::free).limit(200).toList()).doesNotHaveDuplicates();
    }
}
