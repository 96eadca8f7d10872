apiVersion: 1

datasources:
  - name: Prometheus
    uid: silt-prometheus
    type: prometheus
    access: proxy
    url: $PROMETHEUS_URL
    isDefault: true
    jsonData:
      # Prometheus's scrape interval, from which Grafana derives the windows of rates.
      timeInterval: 5s

  - name: Silt
    uid: silt-sql
    type: grafana-postgresql-datasource
    access: proxy
    url: $SILT_POSTGRES_ADDRESS
    user: grafana
    secureJsonData:
      # Give it the role read: Grafana runs whatever SQL its users send.
      password: $SILT_READ_TOKEN
    jsonData:
      database: silt
      sslmode: disable
      postgresVersion: 1500
      maxOpenConns: 10
