package dev.silt.bench.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.bench.measure.Resources;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;

/** ClickHouse inside Node.js, through the npm package chdb. chdb.js describes the pipe between the two. */
public final class ClickHouse implements Peer, AutoCloseable {
    private final ChildProcess child;
    private final DataInputStream replies;

    /** Starts with an empty {@code dataFolder}; {@code npmFolder} is where chdb was installed. */
    public ClickHouse(Path npmFolder, Path dataFolder) throws IOException {
        Path module = npmFolder.resolve("node_modules/chdb").toAbsolutePath();
        if (!Files.isDirectory(module)) {
            throw new IOException("ClickHouse is missing: run npm install --prefix " + npmFolder + " chdb");
        }
        String script = Resources.text("dev/silt/bench/peer/chdb.js");
        child = new ChildProcess(new ProcessBuilder("node", "-e", script, module.toString(), dataFolder.toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT));
        replies = new DataInputStream(child.process().getInputStream());
    }

    @Override
    public Answer query(String sql) throws IOException {
        OutputStream requests = child.process().getOutputStream();
        requests.write(Base64.getEncoder().encode(sql.getBytes(UTF_8)));
        requests.write('\n');
        requests.flush();
        boolean failed = replies.readBoolean();
        byte[] reply = replies.readNBytes(replies.readInt());
        if (failed) {
            throw new IOException(new String(reply, UTF_8).lines().findFirst().orElse("ClickHouse failed"));
        }
        return Answer.fromJson(reply, "data");
    }

    @Override
    public void settle() throws InterruptedException {
        child.settle();
    }

    @Override
    public void close() {
        child.close();
    }
}
