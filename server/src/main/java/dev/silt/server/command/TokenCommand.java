package dev.silt.server.command;

import dev.silt.api.access.TokenFile;
import dev.silt.sql.spi.Role;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "token",
        description = "Creates, lists and revokes the tokens in a file. A running server follows at once.",
        footer = {
            "%nExample:",
            "  silt token create reports --role read --tokens silt.tokens",
            "  silt serve --tokens silt.tokens"
        })
final class TokenCommand {
    /** The fields only declare the flags: {@link Settings} reads the values. */
    static final class FileOptions {
        @Spec(Spec.Target.MIXEE)
        CommandSpec command = CommandSpec.create();

        @Option(names = "--tokens", paramLabel = "FILE", description = "The file of tokens.")
        @Nullable
        String tokens;

        @Option(names = "--config", paramLabel = "FILE", description = "A properties file that names it.")
        @Nullable
        String config;
    }

    private final Console console;

    TokenCommand(Console console) {
        this.console = console;
    }

    @Command(
            description = "Prints a new token, which cannot be shown again.",
            footer = {"%nExample:", "  silt token create reports --role read --tokens silt.tokens"})
    void create(
            @Parameters(paramLabel = "NAME", description = "Who or what will use it.") String name,
            @Option(names = "--role", required = true, paramLabel = "ROLE", description = "read, write or admin.")
                    String roleName,
            @Mixin FileOptions options) {
        Role role = Arrays.stream(Role.values())
                .filter(known -> known.publicName().equalsIgnoreCase(roleName))
                .findFirst()
                .orElseThrow(() -> new UsageException("--role must be read, write or admin"));
        console.out().println(file(options).create(name, role));
    }

    @Command(
            description = "Prints each token's role and name.",
            footer = {"%nExample:", "  silt token list --tokens silt.tokens"})
    void list(@Mixin FileOptions options) {
        file(options).read().stream()
                .sorted(Comparator.comparing(TokenFile.Entry::name))
                .forEach(
                        entry -> console.out().printf("%-5s  %s%n", entry.role().publicName(), entry.name()));
    }

    @Command(
            description = "Removes a token. Its open connections can run no further statement.",
            footer = {"%nExample:", "  silt token revoke reports --tokens silt.tokens"})
    void revoke(
            @Parameters(paramLabel = "NAME", description = "The token's name.") String name,
            @Mixin FileOptions options) {
        file(options).revoke(name);
        console.out().println("Revoked " + name);
    }

    private TokenFile file(FileOptions options) {
        Path path = new Settings(options.command, console.environment()).secretFile("tokens");
        if (path == null) {
            throw new UsageException("name the file of tokens with --tokens, as 'silt serve' will");
        }
        return new TokenFile(path);
    }
}
