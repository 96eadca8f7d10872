# Two shards, a replica of the first, and Trino. docs/scale-out.md says how to start it.

x-node: &node
  build:
    context: ../..
    dockerfile: deploy/Dockerfile
  environment:
    SILT_KAFKA: kafka:9092
    SILT_MEMORY: 1g
    SILT_TOKENS: /run/secrets/tokens
  secrets: [tokens]
  stop_grace_period: 1m
  depends_on:
    topics: {condition: service_completed_successfully}

services:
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
    volumes:
      - kafka:/var/lib/kafka/data

  # Compacted, so that a new node can always rebuild its share.
  topics:
    image: apache/kafka:4.4.0
    entrypoint: [sh, -ec]
    command:
      - |
        for topic in orders countries; do
          /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:9092 --create --if-not-exists \
            --topic $$topic --partitions 4 --config cleanup.policy=compact
        done
    restart: on-failure
    depends_on: [kafka]

  shard-0:
    <<: *node
    volumes: ["shard-0:/var/lib/silt"]

  shard-0-replica:
    <<: *node
    volumes: ["shard-0-replica:/var/lib/silt"]

  shard-1:
    <<: *node
    volumes: ["shard-1:/var/lib/silt"]

  tables:
    image: curlimages/curl:8.11.1
    entrypoint: [sh, -ec]
    command:
      - |
        declare_share() {
          sed "s/SHARE/$$2/" /setup/tables.sql |
            curl -sS --fail-with-body --oauth2-bearer "$$SILT_TOKEN" --data-binary @- "http://$$1:8420/v1/sql"
        }
        declare_share shard-0 0-1
        declare_share shard-0-replica 0-1
        declare_share shard-1 2-3
    environment:
      SILT_TOKEN: ${SILT_TOKEN:?set it to a token with the role admin}
    volumes:
      - ./tables.sql:/setup/tables.sql:ro
    depends_on:
      shard-0: {condition: service_healthy}
      shard-0-replica: {condition: service_healthy}
      shard-1: {condition: service_healthy}

  trino:
    image: trinodb/trino:483
    environment:
      SILT_TRINO_TOKEN: ${SILT_TRINO_TOKEN:?set it to a token with the role read}
    ports: ["127.0.0.1:8080:8080"]
    volumes:
      - ./silt.properties:/etc/trino/catalog/silt.properties:ro
      - ../../target/trino/silt:/usr/lib/trino/plugin/silt:ro
    depends_on:
      tables: {condition: service_completed_successfully}

secrets:
  tokens: {file: ../../target/trino/tokens}

volumes:
  kafka:
  shard-0:
  shard-0-replica:
  shard-1:
