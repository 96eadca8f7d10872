package dev.silt.bench.scale;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A process's resident memory in MiB, as Linux tells it. Elsewhere the figures are NaN. */
public record ResidentMemory(ProcessHandle process) {
    public double now() throws IOException {
        return read("VmRSS:");
    }

    double peak() throws IOException {
        return read("VmHWM:");
    }

    void resetPeak() throws IOException {
        if (Files.exists(file("clear_refs"))) {
            Files.writeString(file("clear_refs"), "5");
        }
    }

    private double read(String field) throws IOException {
        if (!Files.exists(file("status"))) {
            return Double.NaN;
        }
        return Files.readAllLines(file("status")).stream()
                .filter(line -> line.startsWith(field))
                .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024.0)
                .findFirst()
                .orElse(Double.NaN);
    }

    private Path file(String name) {
        return Path.of("/proc", Long.toString(process.pid()), name);
    }
}
