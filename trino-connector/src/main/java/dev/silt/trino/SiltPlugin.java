package dev.silt.trino;

import dev.silt.trino.client.Cluster;
import dev.silt.trino.config.SiltConfig;
import io.trino.spi.Plugin;
import io.trino.spi.connector.Connector;
import io.trino.spi.connector.ConnectorContext;
import io.trino.spi.connector.ConnectorFactory;
import java.util.List;
import java.util.Map;

/** What Trino loads. It offers the connector {@code silt}. */
public final class SiltPlugin implements Plugin {
    private static final class Factory implements ConnectorFactory {
        @Override
        public String getName() {
            return "silt";
        }

        @Override
        public Connector create(String catalog, Map<String, String> properties, ConnectorContext context) {
            return new SiltConnector(new Cluster(new SiltConfig(properties)));
        }
    }

    @Override
    public Iterable<ConnectorFactory> getConnectorFactories() {
        return List.of(new Factory());
    }
}
