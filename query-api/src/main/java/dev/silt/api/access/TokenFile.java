package dev.silt.api.access;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.sql.spi.Role;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A text file with a line for each token: {@code NAME ROLE sha256:HEX}. Blank lines and those that start with {@code #}
 * are ignored. A token has 256 random bits, so a slow or salted hash would add nothing.
 */
public record TokenFile(Path path) {
    private static final String NAME = "[A-Za-z0-9][A-Za-z0-9_.@-]{0,62}";
    private static final Pattern LINE =
            Pattern.compile("(" + NAME + ")\\s+(read|write|admin)\\s+sha256:([0-9a-f]{64})");
    private static final String PREFIX = "silt_";
    private static final int RANDOM_BYTES = 32;
    private static final SecureRandom RANDOM = new SecureRandom();

    public record Entry(String name, Role role, HashCode hash) {}

    public List<Entry> read() {
        List<Entry> entries = new ArrayList<>();
        List<String> lines = lines();
        for (int index = 0; index < lines.size(); index++) {
            String line = lines.get(index).strip();
            Matcher parts = LINE.matcher(line);
            if (parts.matches()) {
                Role role = Role.valueOf(parts.group(2).toUpperCase(Locale.ROOT));
                entries.add(new Entry(parts.group(1), role, HashCode.fromString(parts.group(3))));
            } else if (!line.isEmpty() && !line.startsWith("#")) {
                // The line is not quoted: it may be a token that was pasted in.
                throw new SiltException(
                        ErrorCode.INVALID_OPTION,
                        "line %d of %s is not NAME ROLE sha256:HEX: remove it, and use 'silt token create'"
                                .formatted(index + 1, path));
            }
        }
        return entries;
    }

    /** Returns the new token, of which the file keeps only the hash. A missing file is created. */
    public String create(String name, Role role) {
        if (!name.matches(NAME)) {
            throw new SiltException(
                    ErrorCode.INVALID_OPTION,
                    "a token's name is up to 63 letters, digits and _ . @ -, and starts with a letter or digit");
        }
        byte[] random = new byte[RANDOM_BYTES];
        RANDOM.nextBytes(random);
        String token = PREFIX + HexFormat.of().formatHex(random);
        change(lines -> {
            if (lines.stream().anyMatch(line -> isOf(name, line))) {
                throw new SiltException(
                        ErrorCode.ALREADY_EXISTS,
                        "there is a token \"%s\" already: revoke it, or choose another name".formatted(name));
            }
            lines.add("%s %s sha256:%s".formatted(name, role.publicName(), HashCode.fromBytes(hash(token))));
        });
        return token;
    }

    public void revoke(String name) {
        change(lines -> {
            if (!lines.removeIf(line -> isOf(name, line))) {
                throw new SiltException(
                        ErrorCode.NOT_FOUND, "%s has no token of that name: see 'silt token list'".formatted(path));
            }
        });
    }

    /** For a message that quotes what a user typed, which may be a token in the wrong place. */
    public static String hideTokens(String text) {
        return text.replaceAll(PREFIX + "[0-9a-f]{32,}", PREFIX + "…");
    }

    static byte[] hash(String token) {
        return Hashing.sha256().hashString(token, UTF_8).asBytes();
    }

    private static boolean isOf(String name, String line) {
        return line.strip().split("\\s", 2)[0].equals(name);
    }

    /** Any byte is a character in this encoding, so comments survive a change whatever theirs is. */
    private List<String> lines() {
        try {
            return Files.readAllLines(path, ISO_8859_1);
        } catch (NoSuchFileException _) {
            throw new SiltException(
                    ErrorCode.INVALID_OPTION,
                    "the token file %s does not exist: make it with 'silt token create'".formatted(path));
        } catch (IOException failure) {
            throw new SiltException(
                    ErrorCode.INVALID_OPTION, "cannot read the token file %s: %s".formatted(path, failure), failure);
        }
    }

    /** Under a lock, so that a revocation is never undone by a change made at the same time. */
    private void change(Consumer<List<String>> edit) {
        try {
            Path target = Files.exists(path) ? path.toRealPath() : path.toAbsolutePath();
            Path lockFile = target.resolveSibling(target.getFileName() + ".lock");
            try (FileChannel channel = FileChannel.open(lockFile, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                    FileLock _ = channel.lock()) {
                List<String> lines = new ArrayList<>(Files.exists(target) ? lines() : List.of());
                edit.accept(lines);
                replace(target, lines);
            }
        } catch (IOException failure) {
            throw new SiltException(
                    ErrorCode.STORAGE_FAILURE, "cannot write the token file %s: %s".formatted(path, failure), failure);
        }
    }

    private static void replace(Path target, List<String> lines) throws IOException {
        Path folder = Objects.requireNonNull(target.getParent());
        // Only its owner can read a temporary file, which suits a new token file.
        Path next = Files.createTempFile(folder, "tokens", ".tmp");
        try {
            Files.write(next, lines, ISO_8859_1, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
            if (Files.exists(target)) {
                // The server must still be able to read it after root has changed it.
                PosixFileAttributes old = Files.readAttributes(target, PosixFileAttributes.class);
                PosixFileAttributeView view = Files.getFileAttributeView(next, PosixFileAttributeView.class);
                view.setPermissions(old.permissions());
                view.setGroup(old.group());
                view.setOwner(old.owner());
            }
            Files.move(next, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(next);
        }
        try (FileChannel directory = FileChannel.open(folder)) {
            directory.force(true);
        }
    }
}
