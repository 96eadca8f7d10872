# From the root of a checkout or of the unpacked tarball:  docker build -f deploy/Dockerfile -t silt .
FROM maven:3-eclipse-temurin-25 AS build
WORKDIR /source
COPY . .
RUN if [ -f pom.xml ]; then \
      mvn -B -q -pl server -am -Dmaven.test.skip=true package && \
      tar -xzf target/silt-*.tar.gz --strip-components=1; \
    fi

FROM eclipse-temurin:25-jdk-noble
RUN apt-get update && \
    apt-get install -y --no-install-recommends curl && \
    rm -rf /var/lib/apt/lists/* && \
    groupadd --gid 10001 silt && \
    useradd --uid 10001 --gid silt --home-dir /var/lib/silt --no-create-home silt && \
    install -d -o silt -g silt /var/lib/silt
COPY --from=build /source/LICENSE /source/THIRD-PARTY.txt /opt/silt/
COPY --from=build /source/bin/silt /source/bin/find-jdk /opt/silt/bin/
COPY --from=build /source/lib /opt/silt/lib

# Beyond loopback, Silt starts only with tokens: mount their file, and name it in SILT_TOKENS.
ENV PATH=/opt/silt/bin:$PATH \
    SILT_DATA_DIR=/var/lib/silt/data \
    SILT_HOST=0.0.0.0
# Numbers, so that Kubernetes can tell that this is not root.
USER 10001:10001
WORKDIR /var/lib/silt
VOLUME /var/lib/silt
EXPOSE 8420 8432

# The second try is for a server with TLS, whose certificate is not for 127.0.0.1.
HEALTHCHECK --interval=10s --timeout=5s --start-period=5m \
  CMD curl -fs --noproxy '*' "http://127.0.0.1:${SILT_PORT:-8420}/health/ready" || \
      curl -fsk --noproxy '*' "https://127.0.0.1:${SILT_PORT:-8420}/health/ready" || exit 1

ENTRYPOINT ["silt"]
CMD ["serve"]
