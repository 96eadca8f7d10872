# A shop in PostgreSQL, mirrored into Silt and charted. See docs/operations.md.
#   ./make-secrets && docker compose up --build -d

x-request: &request
  image: curlimages/curl:8.11.1
  volumes:
    - ./connector.json:/setup/connector.json:ro
    - ./source.sql:/setup/source.sql:ro
  restart: on-failure

services:
  postgres:
    image: postgres:15
    command: [postgres, -c, wal_level=logical, -c, max_slot_wal_keep_size=10GB]
    environment:
      POSTGRES_DB: shop
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run ./make-secrets first}
      DEBEZIUM_PASSWORD: ${DEBEZIUM_PASSWORD:?run ./make-secrets first}
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./shop.sql:/docker-entrypoint-initdb.d/1-shop.sql:ro
      - ./replication.sql:/docker-entrypoint-initdb.d/2-replication.sql:ro
    healthcheck:
      # Over TCP, which is off until the scripts above have run.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]
      interval: 5s
      retries: 24

  shoppers:
    image: postgres:15
    user: postgres
    entrypoint: [psql, --host=postgres, --username=postgres, --dbname=shop, --quiet, --command=CALL trade(NULL)]
    init: true
    environment:
      PGPASSWORD: ${POSTGRES_PASSWORD}
      # Otherwise the server would go on trading after this container has stopped.
      PGOPTIONS: -c client_connection_check_interval=1s
    restart: on-failure
    depends_on:
      postgres: {condition: service_healthy}

  kafka:
    image: apache/kafka:4.4.0
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_LOG_RETENTION_BYTES: 1073741824
    volumes:
      - kafka:/var/lib/kafka/data

  debezium:
    image: quay.io/debezium/connect:3.7
    environment:
      BOOTSTRAP_SERVERS: kafka:9092
      GROUP_ID: debezium
      CONFIG_STORAGE_TOPIC: debezium-configs
      OFFSET_STORAGE_TOPIC: debezium-offsets
      STATUS_STORAGE_TOPIC: debezium-status
      # The connector's settings name the password's variable, so Kafka never stores the password.
      CONNECT_CONFIG_PROVIDERS: env
      CONNECT_CONFIG_PROVIDERS_ENV_CLASS: org.apache.kafka.common.config.provider.EnvVarConfigProvider
      DEBEZIUM_PASSWORD: ${DEBEZIUM_PASSWORD}
    restart: on-failure
    depends_on:
      kafka: {condition: service_started}
      postgres: {condition: service_healthy}

  create-connector:
    <<: *request
    command: >-
      -sS --fail-with-body --retry 60 --retry-delay 2 --retry-all-errors
      -X PUT --json @/setup/connector.json http://debezium:8083/connectors/shop/config
    depends_on:
      debezium: {condition: service_started}

  silt:
    build:
      context: ../..
      dockerfile: deploy/Dockerfile
    environment:
      SILT_KAFKA: kafka:9092
      SILT_MEMORY: 2g
      SILT_TOKENS: /run/secrets/tokens
    secrets: [tokens]
    ports: ["127.0.0.1:8420:8420", "127.0.0.1:8432:8432"]
    volumes:
      - silt:/var/lib/silt
    stop_grace_period: 1m
    depends_on:
      kafka: {condition: service_started}

  create-source:
    <<: *request
    command: >-
      -sS --fail-with-body --oauth2-bearer ${SILT_TOKEN:?run ./make-secrets first}
      --data-binary @/setup/source.sql http://silt:8420/v1/sql
    depends_on:
      silt: {condition: service_healthy}

  prometheus:
    image: prom/prometheus:v3.5.0
    secrets: [prometheus-token]
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - prometheus:/prometheus
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro

  grafana:
    image: grafana/grafana:12.2.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run ./make-secrets first}
      PROMETHEUS_URL: http://prometheus:9090
      SILT_DASHBOARDS: /etc/grafana/dashboards
      SILT_POSTGRES_ADDRESS: silt:8432
      SILT_READ_TOKEN: ${GRAFANA_TOKEN:?run ./make-secrets first}
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - grafana:/var/lib/grafana
      - ../../grafana/provisioning:/etc/grafana/provisioning:ro
      - ../../grafana/dashboards:/etc/grafana/dashboards:ro

secrets:
  tokens: {file: ./secrets/tokens}
  prometheus-token: {file: ./secrets/prometheus-token}

volumes:
  postgres:
  kafka:
  silt:
  prometheus:
  grafana:
