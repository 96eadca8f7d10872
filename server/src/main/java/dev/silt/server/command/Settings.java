package dev.silt.server.command;

import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Looks a setting up among the flags, then the variables, then the configuration file. Errors say where it was. */
final class Settings {
    /** Like the registry's credentials, it is no flag. */
    static final String KEY_PASSWORD = "tls-key-password";

    private static final String KAFKA_PREFIX = "kafka.";
    private static final String REGISTRY_PREFIX = "schema-registry-";
    private static final Set<String> REGISTRY_CREDENTIALS = Set.of("user", "password", "token");
    private static final Pattern SIZE = Pattern.compile("([1-9][0-9]{0,8})([mgt])(i?b)?", Pattern.CASE_INSENSITIVE);

    private static final Pattern SETTING_NAME = Pattern.compile("[a-z][a-z._-]{0,60}");

    private record Found(String value, String origin) {
        UsageException invalid(String expectation) {
            return new UsageException("%s is \"%s\", but must be %s".formatted(origin, value, expectation));
        }
    }

    private final CommandSpec command;
    private final Map<String, String> environment;
    private final Map<String, String> file = new HashMap<>();
    private final @Nullable String fileName;

    Settings(CommandSpec command, Map<String, String> environment) {
        this.command = command;
        this.environment = environment;
        fileName = text("config");
        if (fileName != null) {
            load(fileName);
        }
    }

    @Nullable
    String text(String name) {
        Found found = find(name);
        return found == null ? null : found.value;
    }

    String text(String name, String fallback) {
        Found found = find(name);
        return found == null ? fallback : found.value;
    }

    int number(String name, int fallback, int least, int most) {
        Found found = find(name);
        if (found == null) {
            return fallback;
        }
        long number = found.value.matches("[0-9]{1,18}") ? Long.parseLong(found.value) : Long.MIN_VALUE;
        if (number < least || number > most) {
            throw found.invalid("a whole number from %d to %d".formatted(least, most));
        }
        return (int) number;
    }

    int port(String name, int fallback) {
        return number(name, fallback, 0, 65_535);
    }

    boolean flag(String name, boolean fallback) {
        Found found = find(name);
        if (found == null) {
            return fallback;
        }
        return switch (found.value.toLowerCase(Locale.ROOT)) {
            case "true", "on", "yes", "1" -> true;
            case "false", "off", "no", "0" -> false;
            default -> throw found.invalid("true or false");
        };
    }

    @Nullable
    Long bytes(String name, long least) {
        Found found = find(name);
        if (found == null) {
            return null;
        }
        Matcher size = SIZE.matcher(found.value);
        if (size.matches()) {
            int shift = 20 + 10 * "mgt".indexOf(size.group(2).toLowerCase(Locale.ROOT));
            long count = Long.parseLong(size.group(1));
            if (count <= Long.MAX_VALUE >> shift && count << shift >= least) {
                return count << shift;
            }
        }
        throw found.invalid("a size of at least %dm, such as 1500m or 4g".formatted(least >> 20));
    }

    /** Errors quote an address, so one with credentials in it is refused here. */
    String address(String name, String fallback) {
        Found found = find(name);
        if (found != null && found.value.contains("@")) {
            throw new UsageException(
                    "%s may hold no user or password: those are settings of their own".formatted(found.origin));
        }
        return found == null ? fallback : found.value;
    }

    /** The name of a file that holds secrets. Errors quote it, so the secret itself in its place is refused here. */
    @Nullable
    Path secretFile(String name) {
        Found found = find(name);
        if (found != null && found.value.matches("(?s).*(-----BEGIN|sha256:|\\p{Cntrl}).*|[\\w+/=]{200,}")) {
            throw new UsageException("%s must be the name of a file, not its content".formatted(found.origin));
        }
        return found == null ? null : Path.of(found.value);
    }

    /** The file's {@code kafka.*} settings, without the prefix. */
    Map<String, String> kafkaClient() {
        Map<String, String> client = new HashMap<>();
        file.forEach((key, value) -> {
            if (key.startsWith(KAFKA_PREFIX)) {
                client.put(key.substring(KAFKA_PREFIX.length()), value);
            }
        });
        return client;
    }

    /** The registry's address, and its credentials. Those are not flags, which anyone on the machine can list. */
    Map<String, String> schemaRegistry() {
        Map<String, String> registry = new HashMap<>();
        String url = text("schema-registry");
        if (url != null) {
            registry.put("url", url);
            for (String credential : REGISTRY_CREDENTIALS) {
                String value = text(REGISTRY_PREFIX + credential);
                if (value != null) {
                    registry.put(credential, value);
                }
            }
        }
        return registry;
    }

    private @Nullable Found find(String name) {
        OptionSpec option = command.commandLine().getParseResult().matchedOption("--" + name);
        if (option != null) {
            Object value = option.getValue();
            return new Found(String.valueOf(value), "--" + name);
        }
        String variable = "SILT_" + name.toUpperCase(Locale.ROOT).replace('-', '_');
        String fromVariable = environment.get(variable);
        if (fromVariable != null && !fromVariable.isEmpty()) {
            return new Found(fromVariable, variable);
        }
        String fromFile = file.get(name);
        return fromFile == null || fromFile.isBlank() ? null : new Found(fromFile.strip(), name + " in " + fileName);
    }

    private void load(String name) {
        Properties properties = new Properties();
        try {
            properties.load(new StringReader(Files.readString(Path.of(name)).replaceFirst("^\uFEFF", "")));
        } catch (NoSuchFileException missing) {
            throw new UsageException("the configuration file %s does not exist: check --config".formatted(name));
        } catch (CharacterCodingException notText) {
            throw new UsageException("the configuration file %s is not UTF-8: save it so".formatted(name));
        } catch (IOException | IllegalArgumentException failure) {
            throw new UsageException("cannot read the configuration file %s: %s".formatted(name, failure.getMessage()));
        }
        Set<String> known = knownNames();
        for (String key : properties.stringPropertyNames()) {
            if (!known.contains(key) && !key.startsWith(KAFKA_PREFIX)) {
                throw unknownSetting(name, key, properties.getProperty(key), known);
            }
            file.put(key, properties.getProperty(key));
        }
    }

    /** A secret that has slipped onto a line of its own reads as a key, and must not be quoted. */
    private static UsageException unknownSetting(String name, String key, String value, Set<String> known) {
        if (value.isBlank() || !SETTING_NAME.matcher(key).matches()) {
            return new UsageException(
                    "%s has a line that is no setting: write name = value, and end a line that goes on with \\"
                            .formatted(name));
        }
        return new UsageException("%s has an unknown setting \"%s\": use kafka.* or one of %s"
                .formatted(name, key, String.join(", ", known)));
    }

    /** The flags of all commands, so that one file can serve them all. */
    private Set<String> knownNames() {
        Set<String> names = new TreeSet<>();
        command.root().subcommands().values().stream()
                .flatMap(sibling -> sibling.getCommandSpec().options().stream())
                .filter(option -> !option.usageHelp() && !option.versionHelp())
                .forEach(option -> names.add(option.longestName().substring("--".length())));
        REGISTRY_CREDENTIALS.forEach(credential -> names.add(REGISTRY_PREFIX + credential));
        names.add(KEY_PASSWORD);
        names.remove("config");
        return names;
    }
}
