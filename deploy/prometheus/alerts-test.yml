# promtool test rules alerts-test.yml
# A value stands for a minute. In each case nothing fires too early, and then one alert fires, for the node "bad" alone.
rule_files: [alerts.yml]

tests:
  - name: SiltDown, a restart is no outage
    interval: 1m
    input_series:
      - {series: 'up{instance="bad", job="silt"}', values: 1 0x10}
      - {series: 'up{instance="good", job="silt"}', values: 1 0 1x10}
      - {series: 'up{instance="another", job="kafka"}', values: 0x10}
    promql_expr_test:
      - {expr: &firing 'count by (alertname, instance) (ALERTS{alertstate="firing"})', eval_time: 2m, exp_samples: []}
      - expr: *firing
        eval_time: 3m
        exp_samples: [{labels: '{alertname="SiltDown", instance="bad"}', value: 1}]

  - name: SiltThreadDied, at once
    interval: 1m
    input_series:
      - {series: 'silt_threads_dead{instance="bad"}', values: 0 1}
      - {series: 'silt_threads_dead{instance="good"}', values: 0 0}
    promql_expr_test:
      - {expr: *firing, eval_time: 0m, exp_samples: []}
      - expr: *firing
        eval_time: 1m
        exp_samples: [{labels: '{alertname="SiltThreadDied", instance="bad"}', value: 1}]

  - name: SiltCollectingGarbage, pauses of all causes add up
    interval: 1m
    input_series:
      - {series: 'jvm_gc_pause_seconds_sum{instance="bad", job="silt", cause="a"}', values: 0+10x30}
      - {series: 'jvm_gc_pause_seconds_sum{instance="good", job="silt", cause="a"}', values: 0+10x30}
      - {series: 'jvm_gc_pause_seconds_sum{instance="bad", job="silt", cause="b"}', values: 0+10x30}
      - {series: 'jvm_gc_pause_seconds_sum{instance="good", job="silt", cause="b"}', values: 0+2x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 15m, exp_samples: []}
      - expr: *firing
        eval_time: 21m
        exp_samples: [{labels: '{alertname="SiltCollectingGarbage", instance="bad"}', value: 1}]

  - name: SiltSourceStopped, a pause is meant
    interval: 1m
    input_series:
      - {series: 'silt_ingest_source_state{instance="bad", source="s", state="stopped"}', values: 0 1x5}
      - {series: 'silt_ingest_source_state{instance="good", source="s", state="stopped"}', values: 0x6}
      - {series: 'silt_ingest_source_state{instance="good", source="s", state="paused"}', values: 1x6}
    promql_expr_test:
      - {expr: *firing, eval_time: 1m, exp_samples: []}
      - expr: *firing
        eval_time: 2m
        exp_samples: [{labels: '{alertname="SiltSourceStopped", instance="bad"}', value: 1}]

  - name: SiltSourceWaiting, a short wait is usual
    interval: 1m
    input_series:
      - {series: 'silt_ingest_source_state{instance="bad", source="s", state="waiting"}', values: 1x15}
      - {series: 'silt_ingest_source_state{instance="good", source="s", state="waiting"}', values: 1x4 0 1x9}
    promql_expr_test:
      - {expr: *firing, eval_time: 9m, exp_samples: []}
      - expr: *firing
        eval_time: 11m
        exp_samples: [{labels: '{alertname="SiltSourceWaiting", instance="bad"}', value: 1}]

  - name: SiltSourceStalled, not a source that is busy, idle or paused
    interval: 1m
    input_series:
      - {series: 'silt_ingest_lag_records{instance="bad", source="s"}', values: 7x15}
      - {series: 'silt_ingest_lag_records{instance="good", source="s"}', values: 7x15}
      - {series: 'silt_ingest_records_total{instance="bad", source="s"}', values: 5x15}
      - {series: 'silt_ingest_records_total{instance="good", source="s"}', values: 0+1x15}
      - {series: 'silt_ingest_source_state{instance="bad", source="s", state="running"}', values: 1x15}
      - {series: 'silt_ingest_source_state{instance="good", source="s", state="running"}', values: 1x15}
      - {series: 'silt_ingest_lag_records{instance="idle", source="s"}', values: 0x15}
      - {series: 'silt_ingest_records_total{instance="idle", source="s"}', values: 5x15}
      - {series: 'silt_ingest_source_state{instance="idle", source="s", state="running"}', values: 1x15}
      - {series: 'silt_ingest_lag_records{instance="paused", source="s"}', values: 7x15}
      - {series: 'silt_ingest_records_total{instance="paused", source="s"}', values: 5x15}
      - {series: 'silt_ingest_source_state{instance="paused", source="s", state="running"}', values: 0x15}
    promql_expr_test:
      - {expr: *firing, eval_time: 5m, exp_samples: []}
      - expr: *firing
        eval_time: 7m
        exp_samples: [{labels: '{alertname="SiltSourceStalled", instance="bad"}', value: 1}]

  - name: SiltDataStale, a few late records do not count
    interval: 1m
    input_series:
      - {series: 'silt_ingest_freshness_seconds_bucket{instance="bad", source="s", le="60.0"}', values: 0+1x30}
      - {series: 'silt_ingest_freshness_seconds_bucket{instance="good", source="s", le="60.0"}', values: 0+9x30}
      - {series: 'silt_ingest_freshness_seconds_bucket{instance="bad", source="s", le="600.0"}', values: 0+10x30}
      - {series: 'silt_ingest_freshness_seconds_bucket{instance="good", source="s", le="600.0"}', values: 0+10x30}
      - {series: 'silt_ingest_freshness_seconds_bucket{instance="bad", source="s", le="+Inf"}', values: 0+10x30}
      - {series: 'silt_ingest_freshness_seconds_bucket{instance="good", source="s", le="+Inf"}', values: 0+10x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 15m, exp_samples: []}
      - expr: *firing
        eval_time: 17m
        exp_samples: [{labels: '{alertname="SiltDataStale", instance="bad"}', value: 1}]

  - name: SiltDeadLetters, only new ones, and a restart is none
    interval: 1m
    input_series:
      - {series: 'silt_ingest_dead_letters_total{instance="bad", source="s"}', values: 3 3 4 4}
      - {series: 'silt_ingest_dead_letters_total{instance="good", source="s"}', values: 3 3 0 0}
    promql_expr_test:
      - {expr: *firing, eval_time: 1m, exp_samples: []}
      - expr: *firing
        eval_time: 3m
        exp_samples: [{labels: '{alertname="SiltDeadLetters", instance="bad"}', value: 1}]

  - name: SiltIngestHeldBack, short waits are usual
    interval: 1m
    input_series:
      - {series: 'silt_ingest_backpressure_seconds_total{instance="bad", source="s"}', values: 0+30x30}
      - {series: 'silt_ingest_backpressure_seconds_total{instance="good", source="s"}', values: 0+5x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 15m, exp_samples: []}
      - expr: *firing
        eval_time: 21m
        exp_samples: [{labels: '{alertname="SiltIngestHeldBack", instance="bad"}', value: 1}]

  - name: SiltDiskFull, one refused import is not enough
    interval: 1m
    input_series:
      - {series: 'silt_disk_full{instance="bad"}', values: 0 1 1}
      - {series: 'silt_disk_full{instance="good"}', values: 0 1 0}
    promql_expr_test:
      - {expr: *firing, eval_time: 1m, exp_samples: []}
      - expr: *firing
        eval_time: 2m
        exp_samples: [{labels: '{alertname="SiltDiskFull", instance="bad"}', value: 1}]

  - name: SiltDiskFillingUp, in five hours, but not in sixteen
    interval: 1m
    input_series:
      - {series: 'silt_disk_free_bytes{instance="bad"}', values: 300-1x60}
      - {series: 'silt_disk_free_bytes{instance="good"}', values: 1000-1x60}
    promql_expr_test:
      - {expr: *firing, eval_time: 30m, exp_samples: []}
      - expr: *firing
        eval_time: 32m
        exp_samples: [{labels: '{alertname="SiltDiskFillingUp", instance="bad"}', value: 1}]

  - name: SiltLogFailed, at once
    interval: 1m
    input_series:
      - {series: 'silt_log_failed{instance="bad"}', values: 0 1}
      - {series: 'silt_log_failed{instance="good"}', values: 0 0}
    promql_expr_test:
      - {expr: *firing, eval_time: 0m, exp_samples: []}
      - expr: *firing
        eval_time: 1m
        exp_samples: [{labels: '{alertname="SiltLogFailed", instance="bad"}', value: 1}]

  - name: SiltCheckpointsFailing, one failure is retried
    interval: 1m
    input_series:
      - {series: 'silt_checkpoint_failures_total{instance="bad"}', values: 0+1x15}
      - {series: 'silt_checkpoint_failures_total{instance="good"}', values: 0 1x14}
    promql_expr_test:
      - {expr: *firing, eval_time: 10m, exp_samples: []}
      - expr: *firing
        eval_time: 12m
        exp_samples: [{labels: '{alertname="SiltCheckpointsFailing", instance="bad"}', value: 1}]

  - name: SiltSnapshotHeld, after an hour
    interval: 1m
    input_series:
      - {series: 'silt_snapshot_oldest_seconds{instance="bad"}', values: 3590 3650}
      - {series: 'silt_snapshot_oldest_seconds{instance="good"}', values: 30 90}
    promql_expr_test:
      - {expr: *firing, eval_time: 0m, exp_samples: []}
      - expr: *firing
        eval_time: 1m
        exp_samples: [{labels: '{alertname="SiltSnapshotHeld", instance="bad"}', value: 1}]

  - name: SiltInternalErrors, a user's mistake is none
    interval: 1m
    input_series:
      - {series: 'silt_query_duration_seconds_count{instance="bad", outcome="internal_error"}', values: 0 0 1}
      - {series: 'silt_query_duration_seconds_count{instance="good", outcome="refused"}', values: 0 5 9}
    promql_expr_test:
      - {expr: *firing, eval_time: 1m, exp_samples: []}
      - expr: *firing
        eval_time: 2m
        exp_samples: [{labels: '{alertname="SiltInternalErrors", instance="bad"}', value: 1}]

  - name: SiltQueriesTurnedAway, one burst is not enough
    interval: 1m
    input_series:
      - {series: 'silt_query_duration_seconds_count{instance="bad", outcome="unavailable"}', values: 0+1x15}
      - {series: 'silt_query_duration_seconds_count{instance="good", outcome="unavailable"}', values: 0 90x14}
    promql_expr_test:
      - {expr: *firing, eval_time: 10m, exp_samples: []}
      - expr: *firing
        eval_time: 12m
        exp_samples: [{labels: '{alertname="SiltQueriesTurnedAway", instance="bad"}', value: 1}]

  - name: SiltConnectionsRunningOut, as a share of the limit
    interval: 1m
    input_series:
      - {series: 'silt_postgres_connections{instance="bad"}', values: 95x10}
      - {series: 'silt_postgres_connections{instance="good"}', values: 95x10}
      - {series: 'silt_postgres_max_connections{instance="bad"}', values: 100x10}
      - {series: 'silt_postgres_max_connections{instance="good"}', values: 200x10}
    promql_expr_test:
      - {expr: *firing, eval_time: 4m, exp_samples: []}
      - expr: *firing
        eval_time: 5m
        exp_samples: [{labels: '{alertname="SiltConnectionsRunningOut", instance="bad"}', value: 1}]

  - name: A source's name stays text
    interval: 1m
    input_series:
      - {series: 'silt_ingest_source_state{source="<b>{{ 1 }}", state="stopped"}', values: 1x2}
    alert_rule_test:
      - alertname: SiltSourceStopped
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, source: "<b>{{ 1 }}", state: stopped}
            exp_annotations:
              summary: Source <b>{{ 1 }} has stopped.
              action: Read last_error in system.sources, which gives the cause and the command that goes on.
