apiVersion: 1

datasources:
  - name: Prometheus
    uid: silt-prometheus
    type: prometheus
    access: proxy
    url: $PROMETHEUS_URL
    isDefault: true
    jsonData:
      # The scrape interval in deploy/prometheus.yml, from which Grafana derives the windows of rates.
      timeInterval: 5s
