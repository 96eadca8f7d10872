<configuration>
  <appender name="terminal" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <!-- A line break in a user's text must not forge a log line. -->
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %-5level %logger{0}: %replace(%msg){'\p{Cc}', ' '}%n</pattern>
    </encoder>
  </appender>

  <logger name="dev.silt" level="${SILT_LOG_LEVEL:-INFO}"/>
  <!-- Kafka warns at each retry. Sources report what a user can act on, once. -->
  <logger name="org.apache.kafka" level="${SILT_KAFKA_LOG_LEVEL:-ERROR}"/>
  <!-- It reports each poll that ends early because it is full. -->
  <logger name="org.apache.kafka.clients.consumer.internals.CompletedFetch" level="OFF"/>
  <logger name="kafka" level="${SILT_KAFKA_LOG_LEVEL:-ERROR}"/>
  <logger name="state.change.logger" level="${SILT_KAFKA_LOG_LEVEL:-ERROR}"/>
  <!-- The embedded broker's controller reports every late heartbeat of a busy machine as an error. -->
  <logger name="org.apache.kafka.controller.ReplicationControlManager" level="${SILT_KAFKA_LOG_LEVEL:-OFF}"/>

  <root level="WARN">
    <appender-ref ref="terminal"/>
  </root>
</configuration>
