package dev.silt.server.deploy;

import static dev.silt.server.testing.Project.findAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.silt.server.command.ServeSettings;
import dev.silt.server.kafka.LoopbackPorts;
import dev.silt.server.node.NodeSettings;
import dev.silt.server.node.TestNode;
import dev.silt.server.testing.Programs;
import dev.silt.server.testing.Project;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;

/** Holds the Dockerfile, the StatefulSet and the systemd unit to the server's real flags, ports and paths. */
class DeploymentTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode().withTokens();

    @TempDir
    Path folder;

    @Test
    void theImageServesItsPortsFromItsVolumeButNotWithoutTokens() {
        assertThatThrownBy(() -> Image.settings(Map.of(), folder)).hasMessageContaining("--tokens");
        NodeSettings settings = Image.settings(Map.of("SILT_TOKENS", "/mounted"), folder);
        assertThat(Image.instruction("EXPOSE")).isEqualTo(settings.port() + " " + settings.postgresPort());
        assertThat(settings.dataDirectory()).startsWithRaw(Path.of(Image.instruction("VOLUME")));
        assertThat(Image.instruction("USER")).matches("[1-9]\\d*:[1-9]\\d*");
    }

    @Test
    void theImagesHealthCheckTellsARunningServerFromNone() throws Exception {
        Programs.require("curl");
        ProcessBuilder check = new ProcessBuilder(
                "sh",
                "-c",
                findAll(" CMD (.*)", Image.instruction("HEALTHCHECK")).getFirst());
        check.environment().put("SILT_PORT", Integer.toString(SILT.node().uri().getPort()));
        assertThat(Programs.output(check)).contains("ready");
        check.environment().put("SILT_PORT", Integer.toString(LoopbackPorts.free()));
        assertThat(Programs.run(check).status()).isEqualTo(1);
    }

    @Test
    void theStatefulSetFitsKubernetesAndTheImage() throws Exception {
        Iterator<Object> documents =
                new Yaml().loadAll(Project.text("deploy/kubernetes/silt.yml")).iterator();
        Service service = new JsonMapper().convertValue(documents.next(), Service.class);
        StatefulSet set = new JsonMapper().convertValue(documents.next(), StatefulSet.class);
        assertNoUnknownFields(List.of(service, set));
        assertThat(set.getSpec().getServiceName())
                .isEqualTo(service.getMetadata().getName());
        assertThat(set.getSpec().getTemplate().getMetadata().getLabels())
                .containsAllEntriesOf(service.getSpec().getSelector())
                .containsAllEntriesOf(set.getSpec().getSelector().getMatchLabels());

        PodSpec pod = set.getSpec().getTemplate().getSpec();
        Container container = pod.getContainers().getFirst();
        Map<String, String> variables =
                container.getEnv().stream().collect(Collectors.toMap(EnvVar::getName, EnvVar::getValue));
        NodeSettings settings = Image.settings(variables, folder);
        assertThat(Image.instruction("USER"))
                .isEqualTo(pod.getSecurityContext().getRunAsUser() + ":"
                        + pod.getSecurityContext().getFsGroup());
        assertThat(Quantity.parse(variables.get("SILT_MEMORY").replace("g", "Gi")))
                .isLessThan(container.getResources().getLimits().get("memory"));

        Map<String, Integer> ports = container.getPorts().stream()
                .collect(Collectors.toMap(ContainerPort::getName, ContainerPort::getContainerPort));
        assertThat(ports.values()).containsExactlyInAnyOrder(settings.port(), settings.postgresPort());
        assertThat(service.getSpec().getPorts())
                .allMatch(port ->
                        port.getPort().equals(ports.get(port.getTargetPort().getStrVal())));
        for (Probe probe :
                List.of(container.getStartupProbe(), container.getLivenessProbe(), container.getReadinessProbe())) {
            assertThat(ports).containsEntry(probe.getHttpGet().getPort().getStrVal(), settings.port());
            assertThat(SILT.http().get(probe.getHttpGet().getPath()).statusCode())
                    .isEqualTo(200);
        }

        Map<String, String> mounts = container.getVolumeMounts().stream()
                .collect(Collectors.toMap(VolumeMount::getName, VolumeMount::getMountPath));
        String claim =
                set.getSpec().getVolumeClaimTemplates().getFirst().getMetadata().getName();
        assertThat(mounts)
                .containsOnlyKeys(Stream.concat(
                                Stream.of(claim), pod.getVolumes().stream().map(volume -> volume.getName()))
                        .toList());
        assertThat(settings.dataDirectory()).startsWithRaw(Path.of(mounts.get(claim)));
        assertThat(variables).containsEntry("SILT_TOKENS", mounts.get("tokens") + "/tokens");
    }

    @Test
    void theUnitStartsTheServerWithSettingsThatItKnows() throws Exception {
        String unit = Project.text("deploy/systemd/silt.service");
        String properties = Project.text("deploy/systemd/silt.properties");
        Files.writeString(folder.resolve("silt.properties"), properties.replace("/etc/silt/", SILT.folder() + "/"));
        List<String> arguments = findAll(
                        " (\\S+)", findAll("^ExecStart=(.*)", unit).getFirst())
                .stream()
                .map(argument -> argument.replace("/etc/silt/", folder + "/"))
                .toList();
        NodeSettings settings = ServeSettings.of(Map.of(), arguments);
        assertThat(settings.access().requiresToken()).isTrue();
        assertThat(settings.dataDirectory())
                .startsWithRaw(Path.of(
                        "/var/lib", findAll("^StateDirectory=(.*)", unit).getFirst()));

        // With the optional lines switched on, the first fault is the missing certificate and not an unknown setting.
        Files.writeString(
                folder.resolve("silt.properties"),
                Files.readString(folder.resolve("silt.properties")).replaceAll("(?m)^#(?=\\w)", ""));
        assertThatThrownBy(() -> ServeSettings.of(Map.of(), arguments)).hasMessageContaining(".pem");
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, disabledReason = "systemd runs on Linux only")
    void systemdFindsNoFaultInTheUnit() throws Exception {
        Path programs = Files.createDirectory(folder.resolve("bin"));
        Files.copy(Project.ROOT.resolve("bin/silt"), programs.resolve("silt"), StandardCopyOption.COPY_ATTRIBUTES);
        Path unit = Files.writeString(
                folder.resolve("silt.service"),
                Project.text("deploy/systemd/silt.service").replace("/opt/silt", folder.toString()));
        // An unknown or malformed setting is only a warning, which names the unit.
        assertThat(Programs.output(
                        new ProcessBuilder(Programs.require("systemd-analyze").toString(), "verify", unit.toString())))
                .doesNotContain("silt.service");
    }

    /** The model keeps the fields that Kubernetes does not know in a map beside the others. */
    private static void assertNoUnknownFields(Object model) throws ReflectiveOperationException {
        if (model instanceof Collection<?> items) {
            for (Object item : items) {
                assertNoUnknownFields(item);
            }
        } else if (model != null && model.getClass().getName().startsWith("io.fabric8.")) {
            for (Method getter : model.getClass().getDeclaredMethods()) {
                if (getter.getName().equals("getAdditionalProperties")) {
                    assertThat((Map<?, ?>) getter.invoke(model))
                            .as("unknown fields of " + model.getClass().getSimpleName())
                            .isEmpty();
                } else if (getter.getName().startsWith("get") && getter.getParameterCount() == 0) {
                    assertNoUnknownFields(getter.invoke(model));
                }
            }
        }
    }
}
