# The scrape job must be named silt. alerts-test.yml has a case for each rule.
groups:
  - name: silt-node
    rules:
      - alert: SiltDown
        expr: up{job="silt"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Silt on {{ $labels.instance }} cannot be scraped.
          action: "Read the target's error in Prometheus: a 401 means its token is wrong. Otherwise read Silt's log and start it."

      - alert: SiltThreadDied
        expr: silt_threads_dead > 0
        labels: {severity: critical}
        annotations:
          summary: A background thread of {{ $labels.instance }} has died.
          action: Keep the log for a bug report. /health/ready says whether to resume a source or restart the node.

      - alert: SiltCollectingGarbage
        expr: sum without (action, cause, gc) (rate(jvm_gc_pause_seconds_sum{job="silt"}[5m])) > 0.25
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is paused for {{ $value | humanizePercentage }} of its time."
          action: Raise --memory.

  - name: silt-ingest
    rules:
      - alert: SiltSourceStopped
        expr: silt_ingest_source_state{state="stopped"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Source {{ $labels.source }} has stopped.
          action: Read last_error in system.sources, which gives the cause and the command that goes on.

      - alert: SiltSourceWaiting
        expr: silt_ingest_source_state{state="waiting"} == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Source {{ $labels.source }} is waiting.
          action: Read waiting_for in system.sources, and mend that. The source then goes on by itself.

      - alert: SiltSourceStalled
        expr: |
          silt_ingest_lag_records > 0
          and rate(silt_ingest_records_total[5m]) == 0
          and ignoring (state) silt_ingest_source_state{state="running"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Source {{ $labels.source }} is behind and commits nothing.
          action: Find the partition in system.partitions, and check that its broker is up.

      - alert: SiltDataStale
        expr: histogram_quantile(0.5, rate(silt_ingest_freshness_seconds_bucket[5m])) > 60
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Source {{ $labels.source }} makes records visible over a minute late.
          action: If lag is falling, wait. If it is rising, add cores or shards. If there is none, check the producer and the clocks.

      - alert: SiltDeadLetters
        expr: increase(silt_ingest_dead_letters_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: Source {{ $labels.source }} could not apply some records, so its tables differ from their origin.
          action: Read reason in system.dead_letters, mend the table, and run ALTER SOURCE with RETRY DEAD LETTERS.

      - alert: SiltIngestHeldBack
        expr: rate(silt_ingest_backpressure_seconds_total[5m]) > 0.25
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Source {{ $labels.source }} waits for checkpoints for {{ $value | humanizePercentage }} of its time.
          action: Check that --auto-checkpoint is on. Then raise --memory, or move to a faster disk.

  - name: silt-storage
    rules:
      - alert: SiltDiskFull
        expr: silt_disk_full == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The disk of {{ $labels.instance }} is full, and writes are paused.
          action: Grow the disk, or DROP or TRUNCATE a table. Sources then go on by themselves.

      - alert: SiltDiskFillingUp
        expr: predict_linear(silt_disk_free_bytes[1h], 6 * 3600) < 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: At this rate, the disk of {{ $labels.instance }} is full within six hours.
          action: Grow the disk. bytes_on_disk in system.tables shows what takes it.

      - alert: SiltLogFailed
        expr: silt_log_failed == 1
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} could not write its log, and takes no more writes."
          action: Mend the disk, and restart the node.

      - alert: SiltCheckpointsFailing
        expr: increase(silt_checkpoint_failures_total[5m]) > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: Checkpoints keep failing on {{ $labels.instance }}, so sources will come to wait.
          action: Read the cause in the log. For a damaged file, run silt verify and restore a backup.

      - alert: SiltSnapshotHeld
        expr: silt_snapshot_oldest_seconds > 3600
        labels: {severity: warning}
        annotations:
          summary: A snapshot has kept old files on {{ $labels.instance }} for over an hour.
          action: End the long query (see system.queries), transaction, lease or backup.

  - name: silt-queries
    rules:
      - alert: SiltInternalErrors
        expr: increase(silt_query_duration_seconds_count{outcome="internal_error"}[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: A query on {{ $labels.instance }} met a bug or a damaged file.
          action: Read the log. For a damaged file, run silt verify; otherwise report the query.

      - alert: SiltQueriesTurnedAway
        expr: increase(silt_query_duration_seconds_count{outcome="unavailable"}[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} keeps turning queries away."
          action: Read their errors in system.queries. For overload, end the heavy queries, raise --memory or add a replica.

      - alert: SiltConnectionsRunningOut
        expr: silt_postgres_connections / silt_postgres_max_connections > 0.9
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has used {{ $value | humanizePercentage }} of its PostgreSQL connections."
          action: Make the clients' connection pools smaller.
