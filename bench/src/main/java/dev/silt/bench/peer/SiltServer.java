package dev.silt.bench.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.server.kafka.LoopbackPorts;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Silt as users run it: started by bin/silt in a process of its own, and asked over HTTP on loopback. */
public final class SiltServer implements Peer, AutoCloseable {
    private final ChildProcess child;
    private final URI address;
    private final Path log;

    /** Starts a server that checkpoints only when told to. */
    public SiltServer(Path dataFolder, int threads, String memory) throws IOException, InterruptedException {
        // With an address no broker starts inside, and without a source nothing connects to it.
        this(
                dataFolder,
                threads,
                memory,
                List.of("--kafka=127.0.0.1:" + LoopbackPorts.free(), "--auto-checkpoint=false"));
    }

    public SiltServer(Path dataFolder, int threads, String memory, List<String> flags)
            throws IOException, InterruptedException {
        int port = LoopbackPorts.free();
        address = URI.create("http://127.0.0.1:" + port);
        log = Files.createTempFile("silt-bench-", ".log");
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("silt.home", "."), "bin", "silt").toString(),
                "serve",
                "--data-dir=" + dataFolder,
                "--host=127.0.0.1",
                "--port=" + port,
                "--pg-port=0",
                "--threads=" + threads,
                "--memory=" + memory);
        builder.command().addAll(flags);
        builder.environment().keySet().removeIf(name -> name.startsWith("SILT_") && !name.equals("SILT_JAVA_OPTIONS"));
        child = new ChildProcess(builder.redirectErrorStream(true).redirectOutput(log.toFile()));
        while (!Files.readString(log).contains(address.toString())) {
            if (!child.process().isAlive()) {
                throw new IOException("the server did not start: " + Files.readString(log));
            }
            Thread.sleep(50);
        }
    }

    @Override
    public Answer query(String sql) throws IOException {
        return query(sql, "");
    }

    /** Answers once all that is in Kafka now is visible. */
    public Answer queryLatest(String sql) throws IOException {
        return query(sql, "&wait=latest");
    }

    /** The sum of all series of a metric. */
    public double metric(String name) throws IOException {
        MetricsPage page = metrics();
        if (!page.has(name)) {
            throw new IOException("the server has no metric " + name);
        }
        return page.sum(name);
    }

    public URI address() {
        return address;
    }

    public ProcessHandle process() {
        return child.process().toHandle();
    }

    private Answer query(String sql, String parameters) throws IOException {
        HttpURLConnection request = post("/v1/sql?timeout=300s" + parameters, "text/plain");
        try (OutputStream body = request.getOutputStream()) {
            body.write(sql.getBytes(UTF_8));
        }
        return Answer.fromJson(response(request), "rows");
    }

    public MetricsPage metrics() throws IOException {
        return new MetricsPage(new String(
                response((HttpURLConnection) address.resolve("/metrics").toURL().openConnection(Proxy.NO_PROXY)),
                UTF_8));
    }

    /** This server with some optimizations, separated by commas, switched off. */
    public Peer without(String optimizations) {
        return new Peer() {
            @Override
            public Answer query(String sql) throws IOException {
                return SiltServer.this.query("SET disabled_optimizations = '" + optimizations + "'; " + sql);
            }

            @Override
            public void settle() throws InterruptedException {
                child.settle();
            }
        };
    }

    /** Upserts the rows of a file whose fields are separated by bars. */
    public void importFile(String table, Path file) throws IOException {
        HttpURLConnection request =
                post("/v1/tables/" + table + "/import?format=csv&delimiter=%7C&header=false", "text/csv");
        request.setFixedLengthStreamingMode(Files.size(file));
        try (OutputStream body = request.getOutputStream()) {
            Files.copy(file, body);
        }
        byte[] unused = response(request);
    }

    @Override
    public void settle() throws InterruptedException {
        child.settle();
    }

    /** Takes a backup, and throws it away. */
    public void discardBackup() throws IOException {
        byte[] unused = response(
                (HttpURLConnection) address.resolve("/v1/backup").toURL().openConnection(Proxy.NO_PROXY));
    }

    /** What is left of the heap after a full collection, which this causes. */
    public long liveHeapBytes() throws IOException, InterruptedException {
        String total = runJdkTool("jcmd", "-J-XX:TieredStopAtLevel=1", pid(), "GC.class_histogram")
                .strip();
        return Long.parseLong(total.substring(total.lastIndexOf(' ') + 1));
    }

    public void startProfile() throws IOException, InterruptedException {
        runJdkTool("jcmd", pid(), "JFR.start", "name=bench", "settings=profile", "method-profiling=max");
    }

    /** Saves the Flight Recorder profile, and returns its hottest methods. */
    public String stopProfile(Path file) throws IOException, InterruptedException {
        runJdkTool("jcmd", pid(), "JFR.stop", "name=bench", "filename=\"" + file.toAbsolutePath() + "\"");
        return runJdkTool("jfr", "view", "--width", "150", "hot-methods", file.toString());
    }

    @Override
    public void close() throws IOException {
        child.close();
        // Whatever the server warned of belongs beside the results.
        Files.readAllLines(log).stream()
                .filter(line ->
                        line.contains("ERROR") || line.contains("Exception") || line.startsWith("\tat dev.silt"))
                .limit(30)
                .forEach(System.err::println);
        Files.delete(log);
    }

    private String pid() {
        return Long.toString(child.process().pid());
    }

    /** This client blocks on its socket, and so adds less to a short query than the asynchronous one. */
    private HttpURLConnection post(String path, String contentType) throws IOException {
        HttpURLConnection request =
                (HttpURLConnection) address.resolve(path).toURL().openConnection(Proxy.NO_PROXY);
        request.setDoOutput(true);
        request.setRequestProperty("Content-Type", contentType);
        request.setRequestProperty("Accept", "application/json");
        return request;
    }

    private static byte[] response(HttpURLConnection request) throws IOException {
        int status = request.getResponseCode();
        try (InputStream body = status < 400 ? request.getInputStream() : request.getErrorStream()) {
            byte[] bytes = body == null ? new byte[0] : body.readAllBytes();
            if (status != HttpURLConnection.HTTP_OK) {
                throw new IOException("HTTP " + status + " " + new String(bytes, UTF_8).strip());
            }
            return bytes;
        }
    }

    private static String runJdkTool(String tool, String... arguments) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", tool).toString());
        builder.command().addAll(List.of(arguments));
        Process process = builder.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException(tool + " failed: " + output);
        }
        return output;
    }
}
