package dev.silt.server.deploy;

import static dev.silt.server.testing.Project.findAll;

import dev.silt.api.access.TokenFile;
import dev.silt.server.command.ServeSettings;
import dev.silt.server.node.NodeSettings;
import dev.silt.server.testing.Project;
import dev.silt.sql.spi.Role;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The instructions of the Dockerfile. */
final class Image {
    private Image() {}

    /** The arguments of the last such instruction. */
    static String instruction(String name) {
        return findAll("^" + name + " (.*)", Project.text("deploy/Dockerfile").replaceAll("\\s*\\\\\n\\s*", " "))
                .getLast();
    }

    /** The settings of a container with these variables. A token file in the folder stands in for the mounted one. */
    static NodeSettings settings(Map<String, String> variables, Path folder) {
        Map<String, String> environment = new HashMap<>();
        for (String assignment : instruction("ENV").split(" ", -1)) {
            String[] parts = assignment.split("=", 2);
            environment.put(parts[0], parts[1]);
        }
        environment.putAll(variables);
        environment.computeIfPresent("SILT_TOKENS", (_, _) -> {
            TokenFile tokens = new TokenFile(folder.resolve("tokens"));
            tokens.create("admin", Role.ADMIN);
            return tokens.path().toString();
        });
        List<String> arguments = findAll("\"(.+?)\"", instruction("CMD"));
        return ServeSettings.of(environment, arguments);
    }
}
